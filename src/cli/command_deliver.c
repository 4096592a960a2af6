#include "cli/store.h"

static rcmf_status run(struct call *call)
{
    return rcmf_cli_with_store(call, rcmf_cli_deliver);
}

const struct command rcmf_command_deliver = {
    .name = "deliver",
    .summary = "put queued messages into the drop folder",
    .description = "Delivers every message that is sealed in the store but has not reached the "
                   "drop folder, and finishes a delivery that was cut off. A file that the CRE has "
                   "already taken is not sent again.\n"
                   "It exits with 4 if a message stays. \"rapidcmf status\" lists those.",
    .options = (const struct command_option[]){OPTION_SITE, OPTION_OPERATOR, {0}},
    .examples =
        (const struct example[]){
            {"Catch up once the share is back.", "rapidcmf deliver --site site.yaml"}, {0}},
    .run = run,
};
