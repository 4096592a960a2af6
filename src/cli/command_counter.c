#include "cli/store.h"

#include <inttypes.h>

static rcmf_status count(struct call *call, const struct site_store *site)
{
    uint64_t id = 0;
    if (rcmf_cli_has(call, "next")) {
        TRY(rcmf_cli_id(call, "--next", rcmf_cli_option(call, "next"), &id));
        TRY(rcmf_store_set_next_id(site->store, id, site->operator_id));
    } else {
        rcmf_overview *overview = NULL;
        TRY(rcmf_store_overview(site->store, &overview));
        id = rcmf_overview_next_id(overview);
        rcmf_overview_free(overview);
    }
    rcmf_cli_print(&call->out, "%" PRIu64 "\n", id);
    return RCMF_OK;
}

static rcmf_status run(struct call *call)
{
    return rcmf_cli_with_store(call, count);
}

const struct command rcmf_command_counter = {
    .name = "counter",
    .summary = "print the next message ID, or move it forward",
    .description = "An instrument that replaces another must not use its message IDs again. The "
                   "counter never goes backwards, and the audit records each move. In an empty "
                   "state folder, --next begins a new store.",
    .options =
        (const struct command_option[]){
            OPTION_SITE, {"next", "N", "give the next message this ID"}, OPTION_OPERATOR, {0}},
    .examples = (const struct example[]){{"Go on after an instrument whose last message was 4710.",
                                          "rapidcmf counter --site site.yaml --next 4711"},
                                         {0}},
    .run = run,
};
