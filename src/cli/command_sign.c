#include "cli/keys.h"

#include <sys/stat.h>

static bool is_same_file(const char *left_path, const char *right_path)
{
    struct stat left;
    struct stat right;
    return stat(left_path, &left) == 0 && stat(right_path, &right) == 0 && S_ISREG(left.st_mode) &&
           left.st_dev == right.st_dev && left.st_ino == right.st_ino;
}

static rcmf_status run(struct call *call)
{
    const char *output = rcmf_cli_option(call, "output");
    if (output != NULL && is_same_file(output, call->operands[0])) {
        return rcmf_cli_fail(call, RCMF_BAD_CALL,
                             "the signature would replace the file that it signs; use -o %s.p7s",
                             call->operands[0]);
    }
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
