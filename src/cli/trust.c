#include "cli/trust.h"

#include <stdlib.h>
#include <string.h>

static rcmf_status add_each(const struct call *call, const char *option, rcmf_trust *trust,
                            rcmf_status (*add)(rcmf_trust *, const rcmf_input *))
{
    for (size_t i = 0; rcmf_cli_option_at(call, option, i) != NULL; i++) {
        rcmf_input *input = NULL;
        TRY(rcmf_input_new_file(rcmf_cli_option_at(call, option, i), &input));
        const rcmf_status status = add(trust, input);
        rcmf_input_free(input);
        TRY(status);
    }
    return RCMF_OK;
}

static rcmf_status follow_options(const struct call *call, rcmf_trust *trust)
{
    TRY(add_each(call, "trust", trust, rcmf_trust_add_certificates));
    TRY(add_each(call, "crl", trust, rcmf_trust_add_crls));
    const char *time = rcmf_cli_option(call, "at");
    return time == NULL ? RCMF_OK : rcmf_trust_set_time(trust, time);
}

rcmf_status rcmf_cli_new_trust(const struct call *call, rcmf_context *context, rcmf_trust **trust)
{
    TRY(rcmf_trust_new(context, trust));
    const rcmf_status status = follow_options(call, *trust);
    if (status != RCMF_OK) {
        rcmf_trust_free(*trust);
        *trust = NULL;
    }
    return status;
}

rcmf_status rcmf_cli_verify_beside(rcmf_trust *trust, const rcmf_input *content, const char *path,
                                   rcmf_findings *findings)
{
    const size_t size = strlen(path) + sizeof ".p7s";
    char *name = malloc(size);
    if (name == NULL) {
        return RCMF_NO_MEMORY;
    }
    (void)snprintf(name, size, "%s.p7s", path);
    rcmf_input *signature = NULL;
    rcmf_status status = rcmf_input_new_file(name, &signature);
    status = status == RCMF_OK ? rcmf_verify(trust, content, signature, findings) : status;
    rcmf_input_free(signature);
    free(name);
    return status;
}
