#include "crypto/der.h"

#include <openssl/objects.h>
#include <string.h>

enum {
    /* What ASN1_get_object returns for a fault, and for a length that is not definite. */
    HEADER_UNUSABLE = 0x80 | 0x01
};

bool rcmf_der_take_tagged(struct der *outer, int tag_class, int tag, struct der *content)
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

bool rcmf_der_take(struct der *outer, int tag, struct der *content)
{
    return rcmf_der_take_tagged(outer, V_ASN1_UNIVERSAL, tag, content);
}

bool rcmf_der_take_object(struct der *outer, int nid)
{
    const ASN1_OBJECT *expected = OBJ_nid2obj(nid);
    struct der found;
    return rcmf_der_take(outer, V_ASN1_OBJECT, &found) &&
           (size_t)found.size == OBJ_length(expected) &&
           memcmp(found.at, OBJ_get0_data(expected), OBJ_length(expected)) == 0;
}

bool rcmf_der_take_number(struct der *outer, unsigned char expected)
{
    struct der found;
    return rcmf_der_take(outer, V_ASN1_INTEGER, &found) && found.size == 1 &&
           found.at[0] == expected;
}
