/* A short cut for the usual key file. OpenSSL 3.0's decoders take longer than signing does. */
#ifndef RCMF_CRYPTO_PLAIN_KEY_H
#define RCMF_CRYPTO_PLAIN_KEY_H

#include "crypto/encoded.h"

/* The key, if the file starts with unprotected PKCS#8 PEM for two-prime RSA; otherwise NULL. */
EVP_PKEY *rcmf_plain_key_decode(const struct encoded *file);

#endif
