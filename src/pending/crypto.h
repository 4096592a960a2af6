#ifndef RAPIDCMF_PENDING_CRYPTO_H
#define RAPIDCMF_PENDING_CRYPTO_H

#include "rapidcmf.h"

/* ---- Making a site ---- */

/*
 * Makes a site that works at once in `folder`, which is created if it is missing: site.yaml,
 * state/, drop/, staging/ and self-signed trial keys in keys/. It takes agency.ori, instrument.id
 * and agency.destination_ori (by default the agency's own) from the context. If one of those names
 * is taken, the status is RCMF_BAD_CALL. After a failure, nothing that it made is left.
 */
RCMF_CALL rcmf_status rcmf_site_init(rcmf_context *context, const char *folder);

/* ---- Keys from memory, keys held elsewhere, and passphrases ---- */

typedef enum rcmf_key_role {
    RCMF_KEY_SIGNING = 0,
    RCMF_KEY_STORAGE = 1,   /* seals and opens the archive */
    RCMF_KEY_RECIPIENT = 2, /* a further archive recipient, such as an escrow key */
    RCMF_KEY_FORMER = 3     /* an earlier storage key, which only opens */
} rcmf_key_role;

/* "signing", "storage", "recipient" or "former". */
RCMF_API const char *rcmf_key_role_name(rcmf_key_role role);

/*
 * Gives a certificate and its private key as PEM or DER. A signing or storage pair replaces the
 * one in the settings; the other roles add to them. `key` is NULL where it is not needed: for a
 * recipient, for storage that only seals, and for signing through rcmf_keys_set_signer. A PEM
 * signing certificate may be followed by its chain.
 */
RCMF_CALL rcmf_status rcmf_keys_add(rcmf_keys *keys, rcmf_key_role role, const void *certificate,
                                    size_t certificate_size, const void *key, size_t key_size);

/*
 * Signs a SHA-256 digest of 32 bytes with RSASSA-PKCS1-v1_5, and returns whether it did. It fills
 * all of `signature`, whose size is that of the key's modulus.
 */
typedef bool (*rcmf_signer_fn)(void *user, const unsigned char *digest, unsigned char *signature,
                               size_t signature_size);

/*
 * Signs with a key that the host holds; NULL undoes it. Each result is checked against the signing
 * certificate before it is used. `user` is borrowed.
 */
RCMF_API void rcmf_keys_set_signer(rcmf_keys *keys, rcmf_signer_fn signer, void *user);

/*
 * Writes the passphrase or PIN of the key called `name` as a string of less than `capacity` bytes,
 * and returns whether it did. The library wipes the buffer.
 */
typedef bool (*rcmf_passphrase_fn)(void *user, rcmf_key_role role, const char *name,
                                   char *passphrase, size_t capacity);

/* Is asked when a protected key with no passphrase file is loaded. `user` is borrowed. */
RCMF_API void rcmf_keys_set_passphrase_source(rcmf_keys *keys, rcmf_passphrase_fn source,
                                              void *user);

/* ---- Certificates ---- */

typedef struct rcmf_certificate rcmf_certificate;

/*
 * Lends the keys' certificate at `index`, or NULL past the last: signing, storage, then the others.
 * It needs no private key, and an expired certificate is no failure.
 */
RCMF_CALL rcmf_status rcmf_keys_certificate(rcmf_keys *keys, size_t index,
                                            const rcmf_certificate **certificate);
RCMF_API rcmf_key_role rcmf_certificate_role(const rcmf_certificate *certificate);
/* As RFC 2253 writes it, such as "CN=Booking 1,O=Example". */
RCMF_API const char *rcmf_certificate_subject(const rcmf_certificate *certificate);
/* The SHA-256 of the DER form, as 64 lower-case hexadecimal digits. */
RCMF_API const char *rcmf_certificate_fingerprint(const rcmf_certificate *certificate);
/* The end of its validity, in seconds since 1970-01-01 UTC. */
RCMF_API int64_t rcmf_certificate_expiry(const rcmf_certificate *certificate);

/*
 * Warns of each certificate used or lent so far, former ones aside, that has expired or will within
 * 30 days. RCMF_BAD_CALL if the site makes that an error. rcmf_keys_check does this too.
 */
RCMF_CALL rcmf_status rcmf_keys_report_expiry(rcmf_keys *keys, rcmf_findings *findings);

/* ---- Checking signatures ---- */

typedef struct rcmf_trust rcmf_trust;

/* Trusts no one yet. The system's certificate store is never used. */
RCMF_CALL rcmf_status rcmf_trust_new(rcmf_context *context, rcmf_trust **trust);
RCMF_API void rcmf_trust_free(rcmf_trust *trust);

/* Trusts each certificate of a PEM or DER input: an authority's, or a signer's own. */
RCMF_CALL rcmf_status rcmf_trust_add_certificates(rcmf_trust *trust, const rcmf_input *input);

/*
 * Adds the revocation lists of a PEM or DER input. Once there is one, each certificate below the
 * trusted one needs a list from its issuer that has not expired.
 */
RCMF_CALL rcmf_status rcmf_trust_add_crls(rcmf_trust *trust, const rcmf_input *input);

/*
 * Judges expiry at this UTC time, "2026-01-31" or "2026-01-31T23:59:59", instead of now. The time
 * that a signature states is the signer's own claim, and is never used for that.
 */
RCMF_CALL rcmf_status rcmf_trust_set_time(rcmf_trust *trust, const char *time);

/*
 * Checks a detached CMS signature over exactly the bytes of `content`, which is streamed. A good
 * one gives a note that names the signer. Any other, or a missing one, gives an error finding and
 * RCMF_BAD_INPUT.
 */
RCMF_CALL rcmf_status rcmf_verify(rcmf_trust *trust, const rcmf_input *content,
                                  const rcmf_input *signature, rcmf_findings *findings);

#endif
