/* Every signature is made over a digest, so a key that the host holds takes the same path. */
#include "crypto/encoded.h"
#include "crypto/pair.h"

#include <limits.h>
#include <openssl/cms.h>
#include <openssl/pkcs7.h>
#include <string.h>

static rcmf_status sign_by_host(rcmf_keys *keys, const unsigned char digest[DIGEST_SIZE],
                                unsigned char *signature, size_t size)
{
    rcmf_library_pause(&keys->library);
    const bool done = keys->signer(keys->signer_user, digest, signature, size);
    rcmf_library_resume(&keys->library);
    return done ? RCMF_OK : FAIL_SYSTEM(rcmf_keys_error(keys), "the host's signer did not sign");
}

static rcmf_status append_signature(rcmf_keys *keys, const unsigned char digest[DIGEST_SIZE],
                                    rcmf_bytes *signature)
{
    TRY(rcmf_pair_load_certificate(keys, &keys->signing));
    const X509 *certificate = keys->signing.certificate;
    const size_t size = (size_t)EVP_PKEY_get_size(X509_get0_pubkey(certificate));
    unsigned char *value = (unsigned char *)rcmf_bytes_extend(signature, size);
    if (value == NULL) {
        return RCMF_NO_MEMORY;
    }
    TRY(keys->signer != NULL ? sign_by_host(keys, digest, value, size)
                             : rcmf_signer_sign(keys, digest, value, size));
    if (!rcmf_is_signed_by(&keys->library, certificate, digest, value, size)) {
        return FAIL_CALL(rcmf_keys_error(keys),
                         "the new signature does not match %s; the signer must use that "
                         "certificate's key, with RSASSA-PKCS1-v1_5 and SHA-256",
                         keys->signing.certificate_input.name);
    }
    return RCMF_OK;
}

rcmf_status rcmf_sign_digest(rcmf_keys *keys, const unsigned char digest[DIGEST_SIZE],
                             rcmf_bytes *signature)
{
    const size_t before = signature->size;
    rcmf_library_enter(&keys->library);
    const rcmf_status status = append_signature(keys, digest, signature);
    rcmf_library_leave(&keys->library);
    if (status != RCMF_OK) {
        rcmf_bytes_truncate(signature, before);
    }
    return status;
}

static rcmf_status parse_verifier(rcmf_keys *keys, const unsigned char *der, size_t size)
{
    rcmf_bytes *known = &keys->verifier_der;
    if (keys->verifier != NULL && known->size == size && memcmp(known->data, der, size) == 0) {
        return RCMF_OK;
    }
    X509_free(keys->verifier);
    keys->verifier = NULL;
    rcmf_bytes_release(known);
    rcmf_bytes_append(known, der, size);
    TRY(rcmf_bytes_status(known));
    keys->verifier = size > INT_MAX ? NULL : d2i_X509(NULL, &der, (long)size);
    return RCMF_OK;
}

rcmf_status rcmf_verify_digest(rcmf_keys *keys, const void *certificate, size_t certificate_size,
                               const unsigned char digest[DIGEST_SIZE], const void *signature,
                               size_t signature_size)
{
    struct error *error = rcmf_keys_error(keys);
    rcmf_library_enter(&keys->library);
    rcmf_status status = parse_verifier(keys, certificate, certificate_size);
    if (status == RCMF_OK &&
        (keys->verifier == NULL ||
         rcmf_require_strong_rsa(X509_get0_pubkey(keys->verifier), "the key", error) != RCMF_OK ||
         !rcmf_is_signed_by(&keys->library, keys->verifier, digest, signature, signature_size))) {
        status = FAIL_INPUT(error, CAUSE_OTHER, 0, "the signature does not match its certificate");
    }
    rcmf_library_leave(&keys->library);
    return status;
}

static bool add_attributes(CMS_SignerInfo *signer, const unsigned char digest[DIGEST_SIZE],
                           int64_t now)
{
    ASN1_TIME *time = rcmf_asn1_time_new(now);
    const bool done = time != NULL &&
                      CMS_signed_add1_attr_by_NID(signer, NID_pkcs9_contentType, V_ASN1_OBJECT,
                                                  OBJ_nid2obj(NID_pkcs7_data), -1) == 1 &&
                      CMS_signed_add1_attr_by_NID(signer, NID_pkcs9_signingTime,
                                                  ASN1_STRING_type(time), time, -1) == 1 &&
                      CMS_signed_add1_attr_by_NID(signer, NID_pkcs9_messageDigest,
                                                  V_ASN1_OCTET_STRING, digest, DIGEST_SIZE) == 1;
    ASN1_TIME_free(time);
    return done;
}

/* What is signed is the attributes as a DER set (RFC 5652 5.4), as in PKCS#7. */
static bool digest_attributes(const rcmf_keys *keys, const CMS_SignerInfo *signer,
                              unsigned char digest[DIGEST_SIZE])
{
    STACK_OF(X509_ATTRIBUTE) *set = sk_X509_ATTRIBUTE_new_null();
    bool done = set != NULL;
    for (int i = 0; done && i < CMS_signed_get_attr_count(signer); i++) {
        done = sk_X509_ATTRIBUTE_push(set, CMS_signed_get_attr(signer, i)) > 0;
    }
    done = done && ASN1_item_digest(ASN1_ITEM_rptr(PKCS7_ATTR_SIGN), keys->library.sha256, set,
                                    digest, NULL) == 1;
    sk_X509_ATTRIBUTE_free(set);
    return done;
}

/* A chain file may repeat a certificate, which OpenSSL 3.0 refuses to add twice. */
static bool add_chain(CMS_ContentInfo *cms, const struct pair *pair)
{
    for (int i = 0; i < sk_X509_num(pair->chain); i++) {
        X509 *link = sk_X509_value(pair->chain, i);
        bool is_new = X509_cmp(link, pair->certificate) != 0;
        for (int earlier = 0; is_new && earlier < i; earlier++) {
            is_new = X509_cmp(link, sk_X509_value(pair->chain, earlier)) != 0;
        }
        if (is_new && CMS_add1_cert(cms, link) != 1) {
            return false;
        }
    }
    return true;
}

static rcmf_status lay_out(rcmf_keys *keys, const unsigned char content_digest[DIGEST_SIZE],
                           int64_t now, struct signature_draft *draft)
{
    TRY(rcmf_pair_require_signer(keys, now));
    X509 *certificate = keys->signing.certificate;
    CMS_ContentInfo *cms =
        CMS_sign(NULL, NULL, NULL, NULL, CMS_PARTIAL | CMS_BINARY | CMS_DETACHED);
    draft->cms = cms;
    /* The public key is enough to lay the structure out. */
    CMS_SignerInfo *signer =
        cms == NULL
            ? NULL
            : CMS_add1_signer(cms, certificate, X509_get0_pubkey(certificate), keys->library.sha256,
                              CMS_PARTIAL | CMS_BINARY | CMS_NOSMIMECAP);
    if (signer == NULL || !add_chain(cms, &keys->signing) ||
        !add_attributes(signer, content_digest, now) ||
        !digest_attributes(keys, signer, draft->digest)) {
        return FAIL_OPENSSL(&keys->library, "cannot sign");
    }
    rcmf_sign_ahead(keys, draft->digest);
    return RCMF_OK;
}

rcmf_status rcmf_sign_begin(rcmf_keys *keys, const void *data, size_t size,
                            struct signature_draft *draft)
{
    *draft = (struct signature_draft){0};
    unsigned char digest[DIGEST_SIZE];
    TRY(rcmf_sha256(keys, data, size, digest));
    const int64_t now = rcmf_context_now(keys->library.context);
    rcmf_library_enter(&keys->library);
    const rcmf_status status = lay_out(keys, digest, now, draft);
    rcmf_library_leave(&keys->library);
    return status;
}

static rcmf_status fill_in(rcmf_keys *keys, const struct signature_draft *draft,
                           rcmf_bytes **signature)
{
    CMS_SignerInfo *signer = sk_CMS_SignerInfo_value(CMS_get0_SignerInfos(draft->cms), 0);
    rcmf_bytes value = {0};
    rcmf_status status = append_signature(keys, draft->digest, &value);
    if (status == RCMF_OK &&
        ASN1_STRING_set(CMS_SignerInfo_get0_signature(signer), value.data, (int)value.size) != 1) {
        status = RCMF_NO_MEMORY;
    }
    rcmf_bytes_release(&value);
    return status == RCMF_OK ? rcmf_encode_cms(&keys->library, draft->cms, signature) : status;
}

rcmf_status rcmf_sign_end(rcmf_keys *keys, struct signature_draft *draft, rcmf_status status,
                          rcmf_bytes **signature)
{
    *signature = NULL;
    rcmf_library_enter(&keys->library);
    status = status == RCMF_OK ? fill_in(keys, draft, signature) : status;
    CMS_ContentInfo_free(draft->cms);
    rcmf_library_leave(&keys->library);
    *draft = (struct signature_draft){0};
    return status;
}

rcmf_status rcmf_sign(rcmf_keys *keys, const void *data, size_t size, rcmf_bytes **signature)
{
    struct signature_draft draft;
    return rcmf_sign_end(keys, &draft, rcmf_sign_begin(keys, data, size, &draft), signature);
}
