/* Walks DER with OpenSSL's header parser, to reach fields that it has no accessor for. */
#ifndef RCMF_CRYPTO_DER_H
#define RCMF_CRYPTO_DER_H

#include <stdbool.h>

/* What is left of a value's content. */
struct der {
    const unsigned char *at;
    long size;
};

/* Steps over the next value if it has this class and tag, and gives its content. */
bool rcmf_der_take_tagged(struct der *outer, int tag_class, int tag, struct der *content);
/* The same in the universal class. */
bool rcmf_der_take(struct der *outer, int tag, struct der *content);

/* Whether the next value is this object identifier, or this small integer. */
bool rcmf_der_take_object(struct der *outer, int nid);
bool rcmf_der_take_number(struct der *outer, unsigned char expected);

#endif
