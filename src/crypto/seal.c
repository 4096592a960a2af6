/*
 * Clear text goes straight between the caller's memory and OpenSSL's cipher filter. CMS_final and
 * CMS_decrypt would copy it through buffers that they do not wipe.
 */
#include "base/limits.h"
#include "crypto/encoded.h"
#include "crypto/envelope.h"
#include "crypto/pair.h"

#include <openssl/rsa.h>

enum {
    LIMIT_CLEAR_BYTES = 1024 * MIB,
    LIMIT_SEALED_BYTES = LIMIT_CLEAR_BYTES + MIB
};

static rcmf_status add_recipient(rcmf_keys *keys, CMS_ContentInfo *cms, struct pair *pair)
{
    TRY(rcmf_pair_load_certificate(keys, pair));
    CMS_RecipientInfo *recipient = CMS_add1_recipient_cert(cms, pair->certificate, CMS_KEY_PARAM);
    EVP_PKEY_CTX *wrapping = recipient == NULL ? NULL : CMS_RecipientInfo_get0_pkey_ctx(recipient);
    if (wrapping == NULL || EVP_PKEY_CTX_set_rsa_padding(wrapping, RSA_PKCS1_OAEP_PADDING) <= 0 ||
        EVP_PKEY_CTX_set_rsa_oaep_md(wrapping, keys->library.sha256) <= 0 ||
        EVP_PKEY_CTX_set_rsa_mgf1_md(wrapping, keys->library.sha256) <= 0) {
        return FAIL_OPENSSL(&keys->library, "cannot seal with RSA-OAEP");
    }
    return RCMF_OK;
}

static rcmf_status fill(rcmf_keys *keys, CMS_ContentInfo *cms, const void *data, int size)
{
    TRY(add_recipient(keys, cms, &keys->storage));
    for (struct pair *pair = keys->storage.next; pair != NULL; pair = pair->next) {
        TRY(pair->facts.role == RCMF_KEY_RECIPIENT ? add_recipient(keys, cms, pair) : RCMF_OK);
    }
    BIO *filter = CMS_dataInit(cms, NULL);
    const bool done = filter != NULL && (size == 0 || BIO_write(filter, data, size) == size) &&
                      BIO_flush(filter) == 1 && CMS_dataFinal(cms, filter) == 1;
    BIO_free_all(filter);
    return done ? RCMF_OK : FAIL_OPENSSL(&keys->library, "cannot seal");
}

rcmf_status rcmf_seal(rcmf_keys *keys, const void *data, size_t size, rcmf_bytes **sealed)
{
    *sealed = NULL;
    if (size > LIMIT_CLEAR_BYTES) {
        return FAIL_INPUT(rcmf_keys_error(keys), CAUSE_LIMIT, 0, "cannot seal more than 1 GiB");
    }
    rcmf_library_enter(&keys->library);
    CMS_ContentInfo *cms = CMS_encrypt(NULL, NULL, EVP_aes_256_gcm(), CMS_BINARY | CMS_PARTIAL);
    rcmf_status status = cms == NULL ? FAIL_OPENSSL(&keys->library, "cannot seal")
                                     : fill(keys, cms, data, (int)size);
    if (status == RCMF_OK) {
        status = rcmf_encode_cms(&keys->library, cms, sealed);
    }
    CMS_ContentInfo_free(cms);
    rcmf_library_leave(&keys->library);
    return status;
}

static CMS_RecipientInfo *find_recipient(CMS_ContentInfo *cms, X509 *certificate)
{
    STACK_OF(CMS_RecipientInfo) *recipients = CMS_get0_RecipientInfos(cms);
    for (int i = 0; i < sk_CMS_RecipientInfo_num(recipients); i++) {
        CMS_RecipientInfo *recipient = sk_CMS_RecipientInfo_value(recipients, i);
        if (CMS_RecipientInfo_ktri_cert_cmp(recipient, certificate) == 0) {
            return recipient;
        }
    }
    return NULL;
}

static bool unwrap(CMS_ContentInfo *cms, CMS_RecipientInfo *recipient, EVP_PKEY *key)
{
    if (EVP_PKEY_up_ref(key) != 1) {
        return false;
    }
    return CMS_RecipientInfo_set0_pkey(recipient, key) == 1 &&
           CMS_RecipientInfo_decrypt(cms, recipient) == 1;
}

/* Only a key whose certificate the seal names is loaded, so no other passphrase is asked for. */
static rcmf_status unwrap_content_key(rcmf_keys *keys, CMS_ContentInfo *cms)
{
    struct error *error = rcmf_keys_error(keys);
    const char *failed_key = NULL;
    for (struct pair *pair = &keys->storage; pair != NULL; pair = pair->next) {
        if (pair != &keys->storage && pair->key_input.name == NULL) {
            continue;
        }
        TRY(rcmf_pair_load_certificate(keys, pair));
        CMS_RecipientInfo *recipient = find_recipient(cms, pair->certificate);
        if (recipient != NULL) {
            TRY(rcmf_pair_load_key(keys, pair));
            if (unwrap(cms, recipient, pair->key)) {
                return RCMF_OK;
            }
            failed_key = pair->key_input.name;
        }
    }
    if (failed_key != NULL) {
        return FAIL_INPUT(error, CAUSE_OTHER, 0,
                          "the seal does not open with %s: it was changed, or made for another key",
                          failed_key);
    }
    return FAIL_INPUT(error, CAUSE_OTHER, 0,
                      "the seal was made for another key; if the storage key or its certificate "
                      "was replaced, list the old pair under keys.storage.former");
}

static rcmf_status decrypt(rcmf_keys *keys, CMS_ContentInfo *cms, rcmf_bytes *clear)
{
    const int size = ASN1_STRING_length(*CMS_get0_content(cms));
    char *text = rcmf_bytes_extend(clear, (size_t)size);
    if (text == NULL) {
        return RCMF_NO_MEMORY;
    }
    BIO *filter = CMS_dataInit(cms, NULL);
    if (filter == NULL) {
        return FAIL_OPENSSL(&keys->library, "cannot open the seal");
    }
    /* The tag is checked only by the read that meets the end. */
    char beyond = 0;
    const bool is_whole = (size == 0 || BIO_read(filter, text, size) == size) &&
                          BIO_read(filter, &beyond, 1) == 0 && BIO_get_cipher_status(filter) == 1;
    BIO_free_all(filter);
    return is_whole ? RCMF_OK
                    : FAIL_INPUT(rcmf_keys_error(keys), CAUSE_OTHER, 0,
                                 "the seal is broken: its content was changed or damaged");
}

rcmf_status rcmf_open(rcmf_keys *keys, const void *sealed, size_t size, rcmf_bytes **clear)
{
    *clear = NULL;
    if (size > LIMIT_SEALED_BYTES) {
        return FAIL_INPUT(rcmf_keys_error(keys), CAUSE_LIMIT, 0, "cannot open more than 1 GiB");
    }
    CMS_ContentInfo *cms = NULL;
    rcmf_bytes text = {0};
    rcmf_library_enter(&keys->library);
    rcmf_status status = rcmf_envelope_read(&keys->library, sealed, size, &cms);
    status = status == RCMF_OK ? unwrap_content_key(keys, cms) : status;
    status = status == RCMF_OK ? decrypt(keys, cms, &text) : status;
    status = status == RCMF_OK ? rcmf_bytes_hand_over(&text, clear) : status;
    rcmf_bytes_release(&text);
    CMS_ContentInfo_free(cms);
    rcmf_library_leave(&keys->library);
    return status;
}
