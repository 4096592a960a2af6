#include "cli/show.h"

static rcmf_status run(struct call *call)
{
    rcmf_input *input = NULL;
    rcmf_records *records = NULL;
    TRY(rcmf_cli_input(call, call->operands[0], &input));
    rcmf_status status = rcmf_records_new(call->context, &records);
    if (status == RCMF_OK) {
        status = rcmf_records_read(records, input, RCMF_ROLE_ANY, call->findings);
    }
    if (status == RCMF_OK || status == RCMF_BAD_INPUT) {
        status = rcmf_records_report(records, call->findings);
        rcmf_cli_show_json(&call->out, records, call->findings);
        rcmf_cli_raise_for(call, call->findings);
    }
    rcmf_records_free(records);
    rcmf_input_free(input);
    return status;
}

const struct command rcmf_command_show = {
    .name = "show",
    .summary = "print the profiles and bookings that a file holds",
    .operands = "FILE",
    .options = (const struct command_option[]){OPTION_SITE_OPTIONAL,
                                               OPTION_FORMAT("json"),
                                               {"sample-column", "NAME", "the samples' column",
                                                .key = "calls.sample_column"},
                                               {0}},
    .run = run,
};
