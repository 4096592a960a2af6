#include "crypto/head_start.h"

#include <openssl/crypto.h>
#include <openssl/decoder.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/provider.h>
#include <openssl/rand.h>

/* Early 3.0 releases can fail a fetch when two threads share a library context. */
enum {
    OLDEST_TESTED_OPENSSL = 0x30000160 /* 3.0.22 */
};

/* The first fetch of each kind builds OpenSSL's table of all algorithms of that kind. */
struct head_start {
    struct task opening; /* makes the library context, and what rcmf_library_open needs */
    struct task filling; /* goes on after the context has been taken */
    OSSL_LIB_CTX *library;
    OSSL_PROVIDER *provider;
    bool is_taken;
};

static void open_library(void *state)
{
    struct head_start *start = state;
    if (OPENSSL_init_crypto(OPENSSL_INIT_LOAD_CONFIG, NULL) == 1) {
        start->library = OSSL_LIB_CTX_new();
    }
    /* Loading a provider is not safe beside another thread's fetch, so it comes first. */
    start->provider = start->library == NULL ? NULL : OSSL_PROVIDER_load(start->library, "default");
    if (start->provider == NULL) {
        OSSL_LIB_CTX_free(start->library);
        start->library = NULL;
    } else {
        EVP_MD_free(EVP_MD_fetch(start->library, "SHA2-256", NULL));
    }
    ERR_clear_error();
}

static void fill_library(void *state)
{
    OSSL_LIB_CTX *library = ((const struct head_start *)state)->library;
    if (library != NULL) {
        EVP_KEYMGMT_free(EVP_KEYMGMT_fetch(library, "RSA", NULL));
        OSSL_DECODER_free(OSSL_DECODER_fetch(library, "RSA", NULL));
        (void)RAND_get0_primary(library);
        OPENSSL_thread_stop_ex(library);
    }
    ERR_clear_error();
}

static void release(void *state)
{
    struct head_start *start = state;
    if (start->library != NULL && !start->is_taken) {
        (void)OSSL_PROVIDER_unload(start->provider);
        OSSL_LIB_CTX_free(start->library);
    }
    rcmf_free(start);
}

rcmf_status rcmf_context_new_with_helper(rcmf_context **context)
{
    *context = rcmf_alloc(sizeof **context);
    struct head_start *start = rcmf_alloc(sizeof *start);
    if (*context == NULL || start == NULL) {
        rcmf_free(start);
        rcmf_free(*context);
        *context = NULL;
        return RCMF_NO_MEMORY;
    }
    (*context)->attachments[ATTACHED_HEAD_START] = (struct attachment){start, release};
    (*context)->helper = OpenSSL_version_num() >= OLDEST_TESTED_OPENSSL ? rcmf_helper_new() : NULL;
    if ((*context)->helper != NULL) {
        rcmf_helper_give((*context)->helper, &start->opening, open_library, start);
        rcmf_helper_give((*context)->helper, &start->filling, fill_library, start);
    }
    return rcmf_context_fill(context);
}

OSSL_LIB_CTX *rcmf_head_start_take(rcmf_context *context, OSSL_PROVIDER **provider)
{
    struct head_start *start = context->attachments[ATTACHED_HEAD_START].state;
    if (start == NULL || start->is_taken) {
        return NULL;
    }
    rcmf_helper_wait(context->helper, &start->opening);
    start->is_taken = true;
    *provider = start->provider;
    return start->library;
}
