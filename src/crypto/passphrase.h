/* The passphrase or PIN of one key: from its file, or else from the host. */
#ifndef RCMF_CRYPTO_PASSPHRASE_H
#define RCMF_CRYPTO_PASSPHRASE_H

#include "crypto/pair.h"

enum {
    PASSPHRASE_SIZE = 1024
};

/* Start with the first two members, and wipe it afterwards. */
struct passphrase {
    rcmf_keys *keys;
    const struct pair *pair;
    bool was_needed;
    rcmf_status status; /* of getting it */
    char text[PASSPHRASE_SIZE];
};

/* Fills the text. However often it is called, the host is asked once. */
RCMF_MUST_CHECK rcmf_status rcmf_passphrase_get(struct passphrase *passphrase);

/* The same as a pem_password_cb, whose `user` is the struct passphrase. */
int rcmf_passphrase_callback(char *text, int capacity, int writing, void *user);

#endif
