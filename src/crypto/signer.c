#include "crypto/signer.h"

#include "crypto/pair.h"

#include <openssl/rsa.h>
#include <string.h>

/* NULL on failure. */
static EVP_PKEY_CTX *start(const struct library *library, EVP_PKEY *key,
                           int (*init)(EVP_PKEY_CTX *))
{
    EVP_PKEY_CTX *operation = key == NULL ? NULL : EVP_PKEY_CTX_new(key, NULL);
    if (operation != NULL && init(operation) > 0 &&
        EVP_PKEY_CTX_set_rsa_padding(operation, RSA_PKCS1_PADDING) > 0 &&
        EVP_PKEY_CTX_set_signature_md(operation, library->sha256) > 0) {
        return operation;
    }
    EVP_PKEY_CTX_free(operation);
    return NULL;
}

bool rcmf_is_signed_by(const struct library *library, const X509 *certificate,
                       const unsigned char digest[DIGEST_SIZE], const unsigned char *signature,
                       size_t size)
{
    EVP_PKEY_CTX *operation = start(library, X509_get0_pubkey(certificate), EVP_PKEY_verify_init);
    const bool is_good =
        operation != NULL && EVP_PKEY_verify(operation, signature, size, digest, DIGEST_SIZE) == 1;
    EVP_PKEY_CTX_free(operation);
    return is_good;
}

static bool sign(const struct library *library, EVP_PKEY *key,
                 const unsigned char digest[DIGEST_SIZE], unsigned char *signature, size_t size)
{
    EVP_PKEY_CTX *operation = start(library, key, EVP_PKEY_sign_init);
    const bool done =
        operation != NULL && EVP_PKEY_sign(operation, signature, &size, digest, DIGEST_SIZE) > 0;
    EVP_PKEY_CTX_free(operation);
    return done;
}

static void sign_on_helper(void *state)
{
    struct signing *signing = state;
    rcmf_library_enter(&signing->library);
    signing->is_made = sign(&signing->library, signing->key, signing->digest,
                            (unsigned char *)signing->value.data, signing->value.size);
    rcmf_library_leave(&signing->library);
}

/* A token or another provider may not take calls from two threads, or may count each signature. */
bool rcmf_can_sign_ahead(const rcmf_keys *keys)
{
    return keys->library.helper != NULL && keys->signer == NULL && keys->signing.key != NULL &&
           !rcmf_is_key_uri(keys->signing.key_input.name);
}

static void forget(rcmf_keys *keys, struct signing *signing)
{
    rcmf_helper_wait(keys->library.helper, &signing->task);
    rcmf_bytes_release(&signing->value);
    *signing = (struct signing){0};
}

void rcmf_signer_forget(rcmf_keys *keys)
{
    for (size_t i = 0; i < COUNT_OF(keys->ahead); i++) {
        forget(keys, &keys->ahead[i]);
    }
}

/* The one for this digest, begun now in the place of the oldest if there is none. */
static struct signing *signing_for(rcmf_keys *keys, const unsigned char digest[DIGEST_SIZE])
{
    for (size_t i = 0; i < COUNT_OF(keys->ahead); i++) {
        if (keys->ahead[i].key != NULL && memcmp(keys->ahead[i].digest, digest, DIGEST_SIZE) == 0) {
            return &keys->ahead[i];
        }
    }
    struct signing *signing = &keys->ahead[keys->begun++ % COUNT_OF(keys->ahead)];
    forget(keys, signing);
    *signing = (struct signing){.library = keys->library, .key = keys->signing.key};
    memcpy(signing->digest, digest, DIGEST_SIZE);
    if (rcmf_bytes_extend(&signing->value, (size_t)EVP_PKEY_get_size(signing->key)) != NULL) {
        rcmf_helper_give(keys->library.helper, &signing->task, sign_on_helper, signing);
    }
    return signing;
}

void rcmf_sign_ahead(rcmf_keys *keys, const unsigned char digest[DIGEST_SIZE])
{
    if (rcmf_can_sign_ahead(keys)) {
        (void)signing_for(keys, digest);
    }
}

/* OpenSSL sets up a key's blinding anew for a second thread, so the helper makes them all. */
static bool take_from_helper(rcmf_keys *keys, const unsigned char digest[DIGEST_SIZE],
                             unsigned char *signature, size_t size)
{
    struct signing *signing = signing_for(keys, digest);
    rcmf_helper_wait(keys->library.helper, &signing->task);
    const bool is_made = signing->is_made && signing->value.size == size;
    if (is_made) {
        memcpy(signature, signing->value.data, size);
    }
    forget(keys, signing);
    return is_made;
}

rcmf_status rcmf_signer_sign(rcmf_keys *keys, const unsigned char digest[DIGEST_SIZE],
                             unsigned char *signature, size_t size)
{
    TRY(rcmf_pair_load_key(keys, &keys->signing));
    const bool done =
        (rcmf_can_sign_ahead(keys) && take_from_helper(keys, digest, signature, size)) ||
        sign(&keys->library, keys->signing.key, digest, signature, size);
    return done ? RCMF_OK : FAIL_OPENSSL(&keys->library, "cannot sign");
}
