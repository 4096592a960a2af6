/*
 * The CRE's share: the staging, drop and signature folders, and a message's files in them.
 *
 * Each attempt at delivery has a random token. It stages NAME.TOKEN.part beside an empty
 * NAME.TOKEN.marker. Only the rename into the drop folder takes the part away and leaves the
 * marker, so a marker on its own proves delivery, and a folder without it proves nothing.
 */
#ifndef RCMF_STORE_SHARE_H
#define RCMF_STORE_SHARE_H

#include "rules/report.h"
#include "store/messages.h"

/* Starts as {.store = store}. */
struct share {
    rcmf_store *store;
    struct folder staging;
    struct folder drop;
    struct folder signatures; /* closed unless the site names one */
};

#define CONFIRMED_AFTER_INTERRUPTION "confirmed after an interruption"

enum evidence {
    EVIDENCE_NONE,
    EVIDENCE_NOT_MOVED,
    EVIDENCE_MOVED
};

/* Opens the folders, staging first. After a failure, those that it did open can be used. */
RCMF_MUST_CHECK rcmf_status rcmf_share_open(struct share *share);
/* Opens the staging folder if it can, which is enough to examine and sweep. */
bool rcmf_share_glance(struct share *share);
void rcmf_share_close(struct share *share);

/* What became of a staged message. A staging folder that could not be opened shows nothing. */
RCMF_MUST_CHECK rcmf_status rcmf_share_examine(const struct share *share,
                                               const rcmf_pending *message,
                                               enum evidence *evidence);

/* Gives the message a new token, and durably writes its part and marker. */
RCMF_MUST_CHECK rcmf_status rcmf_share_stage(const struct share *share, rcmf_pending *message,
                                             const rcmf_bytes *xml);

/* Durably puts the signature in place, then the staged part. */
RCMF_MUST_CHECK rcmf_status rcmf_share_publish(const struct share *share, rcmf_pending *message,
                                               const rcmf_bytes *xml, const rcmf_bytes *signature);

/*
 * After that has failed: removes the marker if something else, such as a virus scanner, seems to
 * have taken the part. The message is then uncertain.
 */
RCMF_MUST_CHECK rcmf_status rcmf_share_check_proof(const struct share *share,
                                                   const rcmf_pending *message,
                                                   const rcmf_bytes *xml);

/*
 * With the store's lock, outside a transaction: removes the files of our attempts that are over.
 * Files of other stores stay. A failure is a warning.
 */
void rcmf_share_sweep(const struct share *share, const struct report *report);

#endif
