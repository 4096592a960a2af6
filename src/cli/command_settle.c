#include "cli/store.h"

#include <inttypes.h>

static rcmf_status settle(struct call *call, const struct site_store *site)
{
    const bool resend = rcmf_cli_has(call, "resend");
    if (resend == rcmf_cli_has(call, "delivered")) {
        return rcmf_cli_fail(call, RCMF_BAD_CALL,
                             "give --delivered if the CRE has the message, or else --resend");
    }
    uint64_t id = 0;
    TRY(rcmf_cli_id(call, "MESSAGE_ID", call->operands[0], &id));
    TRY(rcmf_store_settle(site->store, id, resend ? RCMF_SETTLE_RESEND : RCMF_SETTLE_DELIVERED,
                          site->operator_id));
    if (resend) {
        return rcmf_cli_deliver(call, site);
    }
    rcmf_cli_print(&call->out, "message %" PRIu64 " is recorded as delivered\n", id);
    return RCMF_OK;
}

static rcmf_status run(struct call *call)
{
    return rcmf_cli_with_store(call, settle);
}

const struct command rcmf_command_settle = {
    .name = "settle",
    .summary = "say what became of an uncertain message",
    .description = "A message is uncertain when its delivery was cut off and the staging folder "
                   "has since been lost, emptied or replaced. It is never sent again unasked. Find "
                   "out whether the CRE has that message ID, and give the answer here. The audit "
                   "records it.",
    .operands = "MESSAGE_ID",
    .options = (const struct command_option[]){OPTION_SITE,
                                               {"delivered", NULL, "the CRE has it"},
                                               {"resend", NULL,
                                                "it does not: deliver the same file again"},
                                               OPTION_OPERATOR,
                                               {0}},
    .examples =
        (const struct example[]){
            {"The CRE never got message 17.", "rapidcmf settle --site site.yaml --resend 17"}, {0}},
    .run = run,
};
