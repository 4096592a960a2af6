#include "cli/keys.h"

static rcmf_status run(struct call *call)
{
    return rcmf_cli_apply_keys(call, rcmf_seal);
}

const struct command rcmf_command_seal = {
    .name = "seal",
    .summary = "encrypt a file for the site's archive recipients",
    .description =
        "Encrypts FILE for the storage certificate and each further recipient, as CMS "
        "AuthEnvelopedData in DER with AES-256-GCM and RSA-OAEP-SHA-256. Anyone with "
        "the certificate can make a seal, so only a signature shows where a file came from.",
    .operands = "FILE",
    .options = (const struct command_option[]){OPTION_SITE, OPTION_OUTPUT, {0}},
    .examples =
        (const struct example[]){
            {"Seal a file.", "rapidcmf seal --site site.yaml -o run.xml.p7m run.xml"}, {0}},
    .run = run,
};
