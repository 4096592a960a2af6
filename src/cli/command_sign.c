#include "cli/keys.h"

static rcmf_status run(struct call *call)
{
    return rcmf_cli_apply_keys(call, rcmf_sign);
}

const struct command rcmf_command_sign = {
    .name = "sign",
    .summary = "write a detached signature of a file",
    .description =
        "Signs exactly the bytes of FILE with the site's signing key, as detached CMS in "
        "DER with RSA and SHA-256. It does not validate the file; export does both.",
    .operands = "FILE",
    .options = (const struct command_option[]){OPTION_SITE, OPTION_OUTPUT, {0}},
    .examples = (const struct example[]){{"Put a signature beside a file.",
                                          "rapidcmf sign --site site.yaml -o run.xml.p7s run.xml"},
                                         {0}},
    .run = run,
};
