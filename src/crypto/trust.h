/* Whom the user trusts, and the judgement of a signer's certificate. */
#ifndef RCMF_CRYPTO_TRUST_H
#define RCMF_CRYPTO_TRUST_H

#include "crypto/certificate.h"
#include "rules/report.h"

struct rcmf_trust {
    struct library library;
    STACK_OF(X509) * anchors;
    STACK_OF(X509_CRL) * crls;
    bool has_time;
    int64_t time;
};

/*
 * Reports the first fault of the signer's chain at `time`, and gives RCMF_BAD_INPUT. `offered` are
 * the certificates that came with the signature. Call it inside the library.
 */
RCMF_MUST_CHECK rcmf_status rcmf_trust_judge(rcmf_trust *trust, X509 *signer,
                                             STACK_OF(X509) * offered, int64_t time,
                                             const struct report *report);

/* Reports why a signature is refused, and yields RCMF_BAD_INPUT. */
#define REFUSE_SIGNATURE(report, rule, ...)                                                        \
    (rcmf_report(report, rule, NULL, __VA_ARGS__), (rcmf_status)RCMF_BAD_INPUT)

#endif
