/* OpenSSL's start-up, done by the helper while the context loads its catalog and reads input. */
#ifndef RCMF_CRYPTO_HEAD_START_H
#define RCMF_CRYPTO_HEAD_START_H

#include "model/context.h"

#include <openssl/types.h>

/* The library context that was made ready, for the first to ask, who then owns it. Else NULL. */
OSSL_LIB_CTX *rcmf_head_start_take(rcmf_context *context);

#endif
