#include "crypto/envelope.h"

#include "crypto/der.h"
#include "crypto/encoded.h"
#include "crypto/keys.h"

static bool take_octets(struct der *outer, long size)
{
    struct der found;
    return rcmf_der_take(outer, V_ASN1_OCTET_STRING, &found) && found.size == size;
}

/* An AlgorithmIdentifier for SHA-256, whose parameter is absent or NULL. */
static bool take_sha256(struct der *outer)
{
    struct der algorithm;
    struct der null;
    return rcmf_der_take(outer, V_ASN1_SEQUENCE, &algorithm) &&
           rcmf_der_take_object(&algorithm, NID_sha256) &&
           (algorithm.size == 0 || rcmf_der_take(&algorithm, V_ASN1_NULL, &null));
}

/* RFC 4055 4.1, with both digests named: the default of each is SHA-1. */
static bool take_oaep(struct der *outer)
{
    struct der algorithm;
    struct der parameters;
    struct der field;
    struct der mask;
    return rcmf_der_take(outer, V_ASN1_SEQUENCE, &algorithm) &&
           rcmf_der_take_object(&algorithm, NID_rsaesOaep) &&
           rcmf_der_take(&algorithm, V_ASN1_SEQUENCE, &parameters) &&
           rcmf_der_take_tagged(&parameters, V_ASN1_CONTEXT_SPECIFIC, 0, &field) &&
           take_sha256(&field) &&
           rcmf_der_take_tagged(&parameters, V_ASN1_CONTEXT_SPECIFIC, 1, &field) &&
           rcmf_der_take(&field, V_ASN1_SEQUENCE, &mask) && rcmf_der_take_object(&mask, NID_mgf1) &&
           take_sha256(&mask);
}

/* RFC 5652 6.2.1: version 0 goes by issuer and serial number, version 2 by key identifier. */
static bool take_recipient(struct der *recipients)
{
    struct der by_name;
    struct der name;
    if (!rcmf_der_take(recipients, V_ASN1_SEQUENCE, &by_name)) {
        return false;
    }
    struct der by_key = by_name;
    if (rcmf_der_take_number(&by_name, 0) && rcmf_der_take(&by_name, V_ASN1_SEQUENCE, &name)) {
        return take_oaep(&by_name);
    }
    return rcmf_der_take_number(&by_key, 2) &&
           rcmf_der_take_tagged(&by_key, V_ASN1_CONTEXT_SPECIFIC, 0, &name) && take_oaep(&by_key);
}

/* Says what is wrong with the fields of RFC 5083 2.1, or gives NULL. */
static const char *find_fault(struct der all)
{
    struct der info;
    struct der wrapped;
    struct der envelope;
    struct der recipients;
    if (!rcmf_der_take(&all, V_ASN1_SEQUENCE, &info) ||
        !rcmf_der_take_object(&info, NID_id_smime_ct_authEnvelopedData)) {
        return "it is not authenticated (CMS AuthEnvelopedData), so a change would go unseen";
    }
    if (!rcmf_der_take_tagged(&info, V_ASN1_CONTEXT_SPECIFIC, 0, &wrapped) ||
        !rcmf_der_take(&wrapped, V_ASN1_SEQUENCE, &envelope) ||
        !rcmf_der_take_number(&envelope, 0) || !rcmf_der_take(&envelope, V_ASN1_SET, &recipients)) {
        return "its version or layout is unknown";
    }
    while (recipients.size > 0) {
        if (!take_recipient(&recipients)) {
            return "its key is not wrapped with RSA-OAEP and SHA-256";
        }
    }
    struct der content;
    struct der cipher;
    struct der parameters;
    struct der cipher_text;
    if (!rcmf_der_take(&envelope, V_ASN1_SEQUENCE, &content) ||
        !rcmf_der_take_object(&content, NID_pkcs7_data) ||
        !rcmf_der_take(&content, V_ASN1_SEQUENCE, &cipher) ||
        !rcmf_der_take_tagged(&content, V_ASN1_CONTEXT_SPECIFIC, 0, &cipher_text)) {
        return "it does not hold plain data";
    }
    if (!rcmf_der_take_object(&cipher, NID_aes_256_gcm) ||
        !rcmf_der_take(&cipher, V_ASN1_SEQUENCE, &parameters) ||
        !take_octets(&parameters, GCM_NONCE_SIZE)) {
        return "its cipher is not AES-256-GCM with a 12-byte nonce";
    }
    if (!rcmf_der_take_number(&parameters, GCM_TAG_SIZE) || !take_octets(&envelope, GCM_TAG_SIZE)) {
        return "its authentication tag does not have 16 bytes";
    }
    return envelope.size == 0 ? NULL : "it has attributes that its tag does not cover";
}

static rcmf_status refuse(struct library *library, const char *fault)
{
    return FAIL_INPUT(&library->context->error, CAUSE_OTHER, 0, "the seal is refused: %s", fault);
}

rcmf_status rcmf_envelope_read(struct library *library, const unsigned char *data, size_t size,
                               CMS_ContentInfo **cms)
{
    const unsigned char *end = data;
    *cms = size == 0 ? NULL : d2i_CMS_ContentInfo(NULL, &end, (long)size);
    if (*cms == NULL) {
        return refuse(library,
                      size == 0 ? "it is empty" : "it is cut off, damaged, or not CMS in DER");
    }
    if (end != data + size) {
        return refuse(library, "other bytes follow its end");
    }
    /* Written again, a streamed seal has definite lengths, and we see what OpenSSL will use. */
    rcmf_bytes *der = NULL;
    TRY(rcmf_encode_cms(library, *cms, &der));
    const char *fault = find_fault((struct der){rcmf_bytes_data(der), (long)der->size});
    rcmf_bytes_free(der);
    return fault == NULL ? RCMF_OK : refuse(library, fault);
}
