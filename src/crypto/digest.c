/* Plain and keyed SHA-256, by the providers that the site chose. */
#include "crypto/pair.h"

#include <openssl/core_names.h>
#include <openssl/rand.h>

static rcmf_status leave(rcmf_keys *keys, bool done, const char *failure)
{
    const rcmf_status status = done ? RCMF_OK : FAIL_OPENSSL(&keys->library, failure);
    rcmf_library_leave(&keys->library);
    return status;
}

rcmf_status rcmf_sha256(rcmf_keys *keys, const void *data, size_t size,
                        unsigned char digest[DIGEST_SIZE])
{
    rcmf_library_enter(&keys->library);
    const bool done = EVP_Digest(data, size, digest, NULL, keys->library.sha256, NULL) == 1;
    return leave(keys, done, "cannot compute SHA-256");
}

static EVP_MAC_CTX *new_hmac(void)
{
    char name[] = "SHA2-256";
    const OSSL_PARAM choice[] = {OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, name, 0),
                                 OSSL_PARAM_construct_end()};
    EVP_MAC *method = EVP_MAC_fetch(NULL, "HMAC", NULL);
    EVP_MAC_CTX *hmac = method == NULL ? NULL : EVP_MAC_CTX_new(method);
    EVP_MAC_free(method);
    if (hmac != NULL && EVP_MAC_CTX_set_params(hmac, choice) != 1) {
        EVP_MAC_CTX_free(hmac);
        return NULL;
    }
    return hmac;
}

rcmf_status rcmf_hmac_sha256(rcmf_keys *keys, const unsigned char secret[DIGEST_SIZE],
                             const void *data, size_t size, unsigned char digest[DIGEST_SIZE])
{
    rcmf_library_enter(&keys->library);
    keys->hmac = keys->hmac != NULL ? keys->hmac : new_hmac();
    size_t written = 0;
    const bool done = keys->hmac != NULL &&
                      EVP_MAC_init(keys->hmac, secret, DIGEST_SIZE, NULL) == 1 &&
                      EVP_MAC_update(keys->hmac, data, size) == 1 &&
                      EVP_MAC_final(keys->hmac, digest, &written, DIGEST_SIZE) == 1;
    return leave(keys, done, "cannot compute HMAC-SHA-256");
}

rcmf_status rcmf_new_secret(rcmf_keys *keys, unsigned char secret[DIGEST_SIZE])
{
    rcmf_library_enter(&keys->library);
    return leave(keys, RAND_priv_bytes(secret, DIGEST_SIZE) == 1, "cannot get random bytes");
}
