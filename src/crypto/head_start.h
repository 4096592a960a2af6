/* OpenSSL's start-up, done by the helper while the context loads its catalog and reads input. */
#ifndef RCMF_CRYPTO_HEAD_START_H
#define RCMF_CRYPTO_HEAD_START_H

#include "model/context.h"

#include <openssl/types.h>

/*
 * The first to ask owns the library context that was made ready and its default provider, and waits
 * for the helper before freeing them. Others get NULL.
 */
OSSL_LIB_CTX *rcmf_head_start_take(rcmf_context *context, OSSL_PROVIDER **provider);

#endif
