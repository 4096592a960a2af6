#include "crypto/trust.h"

#include "base/datetime.h"
#include "crypto/encoded.h"

#include <openssl/pem.h>
#include <stdio.h>
#include <string.h>

rcmf_status rcmf_trust_new(rcmf_context *context, rcmf_trust **trust)
{
    *trust = NULL;
    rcmf_trust *made = rcmf_alloc(sizeof *made);
    if (made == NULL) {
        return RCMF_NO_MEMORY;
    }
    rcmf_status status = rcmf_library_open(&made->library, context);
    made->anchors = sk_X509_new_null();
    made->crls = sk_X509_CRL_new_null();
    if (status == RCMF_OK && (made->anchors == NULL || made->crls == NULL)) {
        status = RCMF_NO_MEMORY;
    }
    if (status == RCMF_OK) {
        *trust = made;
    } else {
        rcmf_trust_free(made);
    }
    return status;
}

void rcmf_trust_free(rcmf_trust *trust)
{
    if (trust != NULL) {
        rcmf_certificates_free(trust->anchors);
        sk_X509_CRL_pop_free(trust->crls, X509_CRL_free);
        rcmf_library_close(&trust->library);
        rcmf_free(trust);
    }
}

rcmf_status rcmf_trust_add_certificates(rcmf_trust *trust, const rcmf_input *input)
{
    STACK_OF(X509) *certificates = NULL;
    rcmf_library_enter(&trust->library);
    rcmf_status status = rcmf_certificates_read(trust->library.context, input, &certificates);
    if (status == RCMF_OK &&
        X509_add_certs(trust->anchors, certificates, X509_ADD_FLAG_UP_REF) != 1) {
        status = RCMF_NO_MEMORY;
    }
    rcmf_certificates_free(certificates);
    rcmf_library_leave(&trust->library);
    return status;
}

static rcmf_status parse_crls(rcmf_trust *trust, const struct encoded *file, const char *name)
{
    struct error *error = &trust->library.context->error;
    const int before = sk_X509_CRL_num(trust->crls);
    while (rcmf_encoded_has(file, PEM_STRING_X509_CRL)) {
        X509_CRL *crl = file->is_pem
                            ? PEM_read_bio_X509_CRL(file->reader, NULL, rcmf_no_prompt, NULL)
                            : d2i_X509_CRL_bio(file->reader, NULL);
        if (crl == NULL) {
            return FAIL_CALL(error, "%s is damaged or cut off, or is no revocation list", name);
        }
        if (sk_X509_CRL_push(trust->crls, crl) <= 0) {
            X509_CRL_free(crl);
            return RCMF_NO_MEMORY;
        }
    }
    return sk_X509_CRL_num(trust->crls) > before
               ? RCMF_OK
               : FAIL_CALL(error, "%s holds no revocation list; it needs one as PEM or DER", name);
}

rcmf_status rcmf_trust_add_crls(rcmf_trust *trust, const rcmf_input *input)
{
    struct encoded file = {0};
    rcmf_library_enter(&trust->library);
    rcmf_status status = rcmf_encoded_load(trust->library.context, input, &file);
    status = status == RCMF_OK ? parse_crls(trust, &file, input->name) : status;
    rcmf_encoded_release(&file);
    rcmf_library_leave(&trust->library);
    return status;
}

rcmf_status rcmf_trust_set_time(rcmf_trust *trust, const char *time)
{
    char midnight[DATETIME_SIZE];
    (void)snprintf(midnight, sizeof midnight, "%.10sT00:00:00", time);
    struct datetime utc;
    const char *rest =
        rcmf_datetime_parse(strlen(time) == strlen("2026-01-31") ? midnight : time, &utc);
    if (rest == NULL || (*rest != '\0' && strcmp(rest, "Z") != 0)) {
        return FAIL_CALL(&trust->library.context->error,
                         "\"%s\" is no UTC time; write it as 2026-01-31 or 2026-01-31T23:59:59",
                         time);
    }
    trust->has_time = true;
    trust->time = rcmf_datetime_seconds(&utc);
    return RCMF_OK;
}
