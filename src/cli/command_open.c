#include "cli/keys.h"

static rcmf_status run(struct call *call)
{
    return rcmf_cli_apply_keys(call, rcmf_open);
}

const struct command rcmf_command_open = {
    .name = "open",
    .summary = "decrypt a sealed file",
    .description = "Opens FILE with the site's storage key, or with a former one. A seal that was "
                   "changed, or made with weaker algorithms, is refused, and nothing is written.",
    .operands = "FILE",
    .options = (const struct command_option[]){OPTION_SITE, OPTION_OUTPUT, {0}},
    .examples =
        (const struct example[]){{"Look at a sealed file without putting it on the disk.",
                                  "rapidcmf open --site site.yaml run.xml.p7m | rapidcmf show -"},
                                 {0}},
    .run = run,
};
