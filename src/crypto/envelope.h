/* Reads a seal, and holds it to our algorithms. OpenSSL alone would open much weaker ones. */
#ifndef RCMF_CRYPTO_ENVELOPE_H
#define RCMF_CRYPTO_ENVELOPE_H

#include "crypto/library.h"

#include <openssl/cms.h>

/*
 * RCMF_BAD_INPUT unless the bytes are exactly one AuthEnvelopedData with AES-256-GCM, a 12-byte
 * nonce, a 16-byte tag, and RSA-OAEP-SHA-256 for each recipient. Free `cms` whatever the result.
 */
RCMF_MUST_CHECK rcmf_status rcmf_envelope_read(struct library *library, const unsigned char *data,
                                               size_t size, CMS_ContentInfo **cms);

#endif
