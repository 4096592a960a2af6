/* Checking signatures, for the commands that take --trust. */
#ifndef RCMF_CLI_TRUST_H
#define RCMF_CLI_TRUST_H

#include "cli/command.h"

#define OPTION_CRL                                                                                 \
    {                                                                                              \
        "crl", "FILE", "check the signer's chain against this revocation list", .repeats = true    \
    }
#define OPTION_AT                                                                                  \
    {                                                                                              \
        "at", "TIME", "judge expiry at this UTC date or time instead of now"                       \
    }

/* Follows --trust, --crl and --at. A failure is explained in `context`. */
RCMF_MUST_CHECK rcmf_status rcmf_cli_new_trust(const struct call *call, rcmf_context *context,
                                               rcmf_trust **trust);

/* As rcmf_verify, with the signature in the file `path`.p7s. */
RCMF_MUST_CHECK rcmf_status rcmf_cli_verify_beside(rcmf_trust *trust, const rcmf_input *content,
                                                   const char *path, rcmf_findings *findings);

#endif
