#include "crypto/envelope.h"

#include "crypto/encoded.h"
#include "crypto/keys.h"

#include <openssl/rsa.h>
#include <string.h>

enum {
    /* What ASN1_get_object returns for a fault, and for a length that is not definite. */
    HEADER_UNUSABLE = 0x80 | 0x01
};

/* What is left of a DER value's content. */
struct der {
    const unsigned char *at;
    long size;
};

/* Steps over the next value if it has this class and tag, and gives its content. */
static bool take_tagged(struct der *outer, int tag_class, int tag, struct der *content)
{
    const unsigned char *at = outer->at;
    long size = 0;
    int found_tag = 0;
    int found_class = 0;
    if (outer->size <= 0 ||
        (ASN1_get_object(&at, &size, &found_tag, &found_class, outer->size) & HEADER_UNUSABLE) !=
            0 ||
        found_class != tag_class || found_tag != tag) {
        return false;
    }
    outer->size -= (at - outer->at) + size;
    outer->at = at + size;
    *content = (struct der){at, size};
    return true;
}

static bool take(struct der *outer, int tag, struct der *content)
{
    return take_tagged(outer, V_ASN1_UNIVERSAL, tag, content);
}

static bool take_object(struct der *outer, int nid)
{
    const ASN1_OBJECT *expected = OBJ_nid2obj(nid);
    struct der found;
    return take(outer, V_ASN1_OBJECT, &found) && (size_t)found.size == OBJ_length(expected) &&
           memcmp(found.at, OBJ_get0_data(expected), OBJ_length(expected)) == 0;
}

static bool take_number(struct der *outer, unsigned char expected)
{
    struct der found;
    return take(outer, V_ASN1_INTEGER, &found) && found.size == 1 && found.at[0] == expected;
}

static bool take_octets(struct der *outer, long size)
{
    struct der found;
    return take(outer, V_ASN1_OCTET_STRING, &found) && found.size == size;
}

/* An AlgorithmIdentifier for SHA-256, whose parameter is absent or NULL. */
static bool take_sha256(struct der *outer)
{
    struct der algorithm;
    struct der null;
    return take(outer, V_ASN1_SEQUENCE, &algorithm) && take_object(&algorithm, NID_sha256) &&
           (algorithm.size == 0 || take(&algorithm, V_ASN1_NULL, &null));
}

/* RFC 4055 4.1, with both digests named: the default of each is SHA-1. */
static bool take_oaep(struct der *outer)
{
    struct der algorithm;
    struct der parameters;
    struct der field;
    struct der mask;
    return take(outer, V_ASN1_SEQUENCE, &algorithm) && take_object(&algorithm, NID_rsaesOaep) &&
           take(&algorithm, V_ASN1_SEQUENCE, &parameters) &&
           take_tagged(&parameters, V_ASN1_CONTEXT_SPECIFIC, 0, &field) && take_sha256(&field) &&
           take_tagged(&parameters, V_ASN1_CONTEXT_SPECIFIC, 1, &field) &&
           take(&field, V_ASN1_SEQUENCE, &mask) && take_object(&mask, NID_mgf1) &&
           take_sha256(&mask);
}

/* RFC 5652 6.2.1: version 0 goes by issuer and serial number, version 2 by key identifier. */
static bool take_recipient(struct der *recipients)
{
    struct der by_name;
    struct der name;
    if (!take(recipients, V_ASN1_SEQUENCE, &by_name)) {
        return false;
    }
    struct der by_key = by_name;
    if (take_number(&by_name, 0) && take(&by_name, V_ASN1_SEQUENCE, &name)) {
        return take_oaep(&by_name);
    }
    return take_number(&by_key, 2) && take_tagged(&by_key, V_ASN1_CONTEXT_SPECIFIC, 0, &name) &&
           take_oaep(&by_key);
}

/* Says what is wrong with the fields of RFC 5083 2.1, or gives NULL. */
static const char *find_fault(struct der all)
{
    struct der info;
    struct der wrapped;
    struct der envelope;
    struct der recipients;
    if (!take(&all, V_ASN1_SEQUENCE, &info) ||
        !take_object(&info, NID_id_smime_ct_authEnvelopedData)) {
        return "it is not authenticated (CMS AuthEnvelopedData), so a change would go unseen";
    }
    if (!take_tagged(&info, V_ASN1_CONTEXT_SPECIFIC, 0, &wrapped) ||
        !take(&wrapped, V_ASN1_SEQUENCE, &envelope) || !take_number(&envelope, 0) ||
        !take(&envelope, V_ASN1_SET, &recipients)) {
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
    if (!take(&envelope, V_ASN1_SEQUENCE, &content) || !take_object(&content, NID_pkcs7_data) ||
        !take(&content, V_ASN1_SEQUENCE, &cipher) ||
        !take_tagged(&content, V_ASN1_CONTEXT_SPECIFIC, 0, &cipher_text)) {
        return "it does not hold plain data";
    }
    if (!take_object(&cipher, NID_aes_256_gcm) || !take(&cipher, V_ASN1_SEQUENCE, &parameters) ||
        !take_octets(&parameters, GCM_NONCE_SIZE)) {
        return "its cipher is not AES-256-GCM with a 12-byte nonce";
    }
    if (!take_number(&parameters, GCM_TAG_SIZE) || !take_octets(&envelope, GCM_TAG_SIZE)) {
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
