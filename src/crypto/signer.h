/* The RSA operation of a signature, on the helper's thread where that is allowed. */
#ifndef RCMF_CRYPTO_SIGNER_H
#define RCMF_CRYPTO_SIGNER_H

#include "crypto/keys.h"
#include "crypto/library.h"

/* One signature that the helper makes. */
struct signing {
    struct task task;
    struct library library; /* a borrowed copy, since entering it notes the thread's default */
    EVP_PKEY *key;
    unsigned char digest[DIGEST_SIZE];
    rcmf_bytes value;
    bool is_made;
};

/* Call these two inside the library. Both are for RSASSA-PKCS1-v1_5 with SHA-256. */
RCMF_MUST_CHECK rcmf_status rcmf_signer_sign(rcmf_keys *keys,
                                             const unsigned char digest[DIGEST_SIZE],
                                             unsigned char *signature, size_t size);
bool rcmf_is_signed_by(const struct library *library, const X509 *certificate,
                       const unsigned char digest[DIGEST_SIZE], const unsigned char *signature,
                       size_t size);

/* Waits for the signatures that are being made ahead, and wipes them. */
void rcmf_signer_forget(rcmf_keys *keys);

#endif
