#include "crypto/plain_key.h"

#include "crypto/der.h"

#include <openssl/core_names.h>
#include <openssl/param_build.h>

/* The numbers of an RSAPrivateKey, after its version (RFC 8017 A.1.2). */
static const char *const number_names[] = {
    OSSL_PKEY_PARAM_RSA_N,         OSSL_PKEY_PARAM_RSA_E,           OSSL_PKEY_PARAM_RSA_D,
    OSSL_PKEY_PARAM_RSA_FACTOR1,   OSSL_PKEY_PARAM_RSA_FACTOR2,     OSSL_PKEY_PARAM_RSA_EXPONENT1,
    OSSL_PKEY_PARAM_RSA_EXPONENT2, OSSL_PKEY_PARAM_RSA_COEFFICIENT1};

static EVP_PKEY *from_parameters(OSSL_PARAM_BLD *builder)
{
    EVP_PKEY *key = NULL;
    OSSL_PARAM *parameters = OSSL_PARAM_BLD_to_param(builder);
    EVP_PKEY_CTX *maker = EVP_PKEY_CTX_new_from_name(NULL, "RSA", NULL);
    if (parameters != NULL && maker != NULL && EVP_PKEY_fromdata_init(maker) == 1) {
        (void)EVP_PKEY_fromdata(maker, &key, EVP_PKEY_KEYPAIR, parameters);
    }
    EVP_PKEY_CTX_free(maker);
    OSSL_PARAM_free(parameters);
    return key;
}

/* The numbers are made "secure", so that OpenSSL wipes each copy that it takes of them. */
static EVP_PKEY *from_numbers(struct der all)
{
    struct der fields;
    BIGNUM *numbers[COUNT_OF(number_names)] = {0};
    OSSL_PARAM_BLD *builder = OSSL_PARAM_BLD_new();
    bool is_read = builder != NULL && rcmf_der_take(&all, V_ASN1_SEQUENCE, &fields) &&
                   rcmf_der_take_number(&fields, 0);
    for (size_t i = 0; is_read && i < COUNT_OF(numbers); i++) {
        struct der value;
        numbers[i] = BN_secure_new();
        is_read = numbers[i] != NULL && rcmf_der_take(&fields, V_ASN1_INTEGER, &value) &&
                  BN_bin2bn(value.at, (int)value.size, numbers[i]) != NULL &&
                  OSSL_PARAM_BLD_push_BN(builder, number_names[i], numbers[i]) == 1;
    }
    EVP_PKEY *key = is_read && fields.size == 0 ? from_parameters(builder) : NULL;
    OSSL_PARAM_BLD_free(builder);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        BN_clear_free(numbers[i]);
    }
    return key;
}

/* RFC 5208 5. */
static EVP_PKEY *from_key_info(struct der all)
{
    struct der info;
    struct der algorithm;
    struct der key;
    const bool is_rsa = rcmf_der_take(&all, V_ASN1_SEQUENCE, &info) &&
                        rcmf_der_take_number(&info, 0) &&
                        rcmf_der_take(&info, V_ASN1_SEQUENCE, &algorithm) &&
                        rcmf_der_take_object(&algorithm, NID_rsaEncryption) &&
                        rcmf_der_take(&info, V_ASN1_OCTET_STRING, &key);
    return is_rsa ? from_numbers(key) : NULL;
}

EVP_PKEY *rcmf_plain_key_decode(const struct encoded *file)
{
    const char *text = rcmf_bytes_text(&file->bytes);
    if (!rcmf_starts_with(text, "-----BEGIN " PEM_STRING_PKCS8INF "-----")) {
        return NULL;
    }
    BIO *reader = BIO_new_mem_buf(text, (int)file->bytes.size);
    unsigned char *der = NULL;
    long size = 0;
    EVP_PKEY *key = NULL;
    if (reader != NULL && PEM_bytes_read_bio_secmem(&der, &size, NULL, PEM_STRING_PKCS8INF, reader,
                                                    rcmf_no_prompt, NULL) == 1) {
        key = from_key_info((struct der){der, size});
        OPENSSL_secure_clear_free(der, (size_t)size);
    }
    BIO_free(reader);
    return key;
}
