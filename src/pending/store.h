/* The store's public calls, beside rcmf_store_open and rcmf_store_free. */
#ifndef RCMF_PENDING_STORE_H
#define RCMF_PENDING_STORE_H

#include "rapidcmf.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Stops the process from dumping core, so that a crash puts no clear text on the disk. It affects
 * the whole process, so the library never calls it.
 */
RCMF_API void rcmf_harden_process(void);

#define RCMF_TIME_SIZE 21

/* Writes seconds since 1970 as "2026-01-31T23:59:59Z", held within the years 1 to 9999. */
RCMF_API void rcmf_format_time(int64_t seconds, char text[RCMF_TIME_SIZE]);

/* Above this, a JSON reader may round an ID. */
#define RCMF_LAST_MESSAGE_ID ((UINT64_C(1) << 53) - 1)

/*
 * In the calls below, `operator_id` goes into the audit; NULL stands for the account's name. Their
 * findings and errors hold no booking data or allele, and may be logged.
 */

/*
 * Delivers every queued message, and finishes any delivery that was cut off. If a message stays,
 * whatever the cause, the status is RCMF_UNDELIVERED and a finding says why.
 */
RCMF_CALL rcmf_status rcmf_store_deliver(rcmf_store *store, const char *operator_id,
                                         rcmf_findings *findings);

typedef enum rcmf_settlement {
    RCMF_SETTLE_DELIVERED = 0, /* the CRE has it */
    RCMF_SETTLE_RESEND = 1     /* the CRE does not: queue the same bytes again */
} rcmf_settlement;

/* Records an operator's word on an uncertain message. Any other message is RCMF_BAD_INPUT. */
RCMF_CALL rcmf_status rcmf_store_settle(rcmf_store *store, uint64_t id, rcmf_settlement settlement,
                                        const char *operator_id);

/* Moves the message counter forward, to at most RCMF_LAST_MESSAGE_ID. Backwards is RCMF_BAD_CALL.
 */
RCMF_CALL rcmf_status rcmf_store_set_next_id(rcmf_store *store, uint64_t id,
                                             const char *operator_id);

typedef enum rcmf_archive_part {
    RCMF_ARCHIVE_XML = 0,
    RCMF_ARCHIVE_SEALED = 1,
    RCMF_ARCHIVE_SIGNATURE = 2
} rcmf_archive_part;

/* Gives a message, once the audit says so. An unknown, purged or altered one is RCMF_BAD_INPUT. */
RCMF_CALL rcmf_status rcmf_store_archive(rcmf_store *store, uint64_t id, rcmf_archive_part part,
                                         const char *operator_id, rcmf_bytes **bytes);

/* Likewise for an item's content. */
RCMF_CALL rcmf_status rcmf_store_open_item(rcmf_store *store, uint64_t id, const char *operator_id,
                                           rcmf_bytes **bytes);

/* ---- What the store holds. Times are seconds since 1970-01-01 UTC. ---- */

/* Something from an inbox that the store keeps encrypted. */
typedef struct rcmf_item rcmf_item;

typedef enum rcmf_item_kind {
    RCMF_ITEM_SAMPLE = 0,
    RCMF_ITEM_BOOKING = 1,
    RCMF_ITEM_REFUSED = 2 /* a whole input file */
} rcmf_item_kind;

typedef enum rcmf_item_state {
    RCMF_ITEM_WAITING = 0,
    RCMF_ITEM_HELD = 1
} rcmf_item_state;

RCMF_API uint64_t rcmf_item_id(const rcmf_item *item);
RCMF_API rcmf_item_kind rcmf_item_get_kind(const rcmf_item *item);
RCMF_API rcmf_item_state rcmf_item_get_state(const rcmf_item *item);
/* Items from one input file share this number. */
RCMF_API uint64_t rcmf_item_input(const rcmf_item *item);
/* The ID of the rule that holds or refused it, or NULL. */
RCMF_API const char *rcmf_item_reason(const rcmf_item *item);
RCMF_API int64_t rcmf_item_received(const rcmf_item *item);
RCMF_API int64_t rcmf_item_expires(const rcmf_item *item);

/* A message that had yet to be delivered when it was listed. */
typedef struct rcmf_pending rcmf_pending;

RCMF_API uint64_t rcmf_pending_id(const rcmf_pending *pending);
RCMF_API const char *rcmf_pending_file_name(const rcmf_pending *pending);
RCMF_API int64_t rcmf_pending_created(const rcmf_pending *pending);
/* Its delivery was cut off, and nothing shows how far it got. */
RCMF_API bool rcmf_pending_uncertain(const rcmf_pending *pending);
RCMF_API bool rcmf_pending_delivered(const rcmf_pending *pending);

/* The messages that the last rcmf_store_deliver had to deliver, as it left them. */
RCMF_API const rcmf_pending *rcmf_store_attempt(const rcmf_store *store, size_t index);

typedef struct rcmf_overview rcmf_overview;

typedef enum rcmf_tally {
    RCMF_TALLY_WAITING = 0, /* samples and bookings */
    RCMF_TALLY_HELD = 1,
    RCMF_TALLY_REFUSED = 2, /* input files */
    RCMF_TALLY_QUEUED = 3,  /* messages */
    RCMF_TALLY_UNCERTAIN = 4,
    RCMF_TALLY_DELIVERED = 5,
    RCMF_TALLY_ARCHIVED = 6 /* messages that have not been purged */
} rcmf_tally;

/* Changes nothing, and needs no private key. */
RCMF_CALL rcmf_status rcmf_store_overview(rcmf_store *store, rcmf_overview **overview);
RCMF_API void rcmf_overview_free(rcmf_overview *overview);
RCMF_API uint64_t rcmf_overview_count(const rcmf_overview *overview, rcmf_tally tally);
RCMF_API uint64_t rcmf_overview_next_id(const rcmf_overview *overview);
RCMF_API const rcmf_item *rcmf_overview_item(const rcmf_overview *overview, size_t index);
RCMF_API const rcmf_pending *rcmf_overview_pending(const rcmf_overview *overview, size_t index);

/* ---- Audit ---- */

/* Its strings are what the database holds: escape them, as they may have been tampered with. */
typedef struct rcmf_audit_row rcmf_audit_row;

RCMF_API int64_t rcmf_audit_row_number(const rcmf_audit_row *row);
RCMF_API int64_t rcmf_audit_row_time(const rcmf_audit_row *row);
RCMF_API const char *rcmf_audit_row_operator(const rcmf_audit_row *row);
/* One word, such as "exported". */
RCMF_API const char *rcmf_audit_row_action(const rcmf_audit_row *row);
/* The message's ID, or 0. */
RCMF_API uint64_t rcmf_audit_row_message(const rcmf_audit_row *row);
RCMF_API const char *rcmf_audit_row_detail(const rcmf_audit_row *row);
/* 64 hexadecimal digits that stand for this row and all before it. */
RCMF_API const char *rcmf_audit_row_hash(const rcmf_audit_row *row);

/* The row is lent for the call, which must not use the store. */
typedef void (*rcmf_audit_fn)(void *user, const rcmf_audit_row *row);

/*
 * Visits every row, unless `visit` is NULL, and checks the chain and its signatures; it needs no
 * private key. `known_hash`, unless NULL, is a row's hash noted earlier, which must still be
 * there. A fault gives a finding and RCMF_BAD_INPUT.
 */
RCMF_CALL rcmf_status rcmf_store_audit(rcmf_store *store, const char *known_hash,
                                       rcmf_audit_fn visit, void *user, rcmf_findings *findings);

/* ---- Purging. The counter and the audit always remain. ---- */

typedef struct rcmf_purge rcmf_purge;

/* Each names what a purge is to remove. The store is borrowed. */
RCMF_CALL rcmf_status rcmf_purge_new_message(rcmf_store *store, uint64_t id, rcmf_purge **purge);
RCMF_CALL rcmf_status rcmf_purge_new_item(rcmf_store *store, uint64_t id, rcmf_purge **purge);
/* Messages made at least that many days ago, and expired items. The ledger keeps its entries. */
RCMF_CALL rcmf_status rcmf_purge_new_age(rcmf_store *store, uint32_t days, rcmf_purge **purge);
/* The specimen's messages, ledger entries and items. */
RCMF_CALL rcmf_status rcmf_purge_new_specimen(rcmf_store *store, const char *id,
                                              rcmf_purge **purge);
RCMF_CALL rcmf_status rcmf_purge_new_all(rcmf_store *store, rcmf_purge **purge);
RCMF_API void rcmf_purge_free(rcmf_purge *purge);

typedef enum rcmf_purge_flag {
    RCMF_PURGE_DRY_RUN = 1,
    RCMF_PURGE_UNDELIVERED = 2 /* also messages that the CRE may not have */
} rcmf_purge_flag;

/*
 * `flags` is a sum of rcmf_purge_flag. RCMF_BAD_INPUT comes with a finding, which says whether
 * anything was purged.
 */
RCMF_CALL rcmf_status rcmf_purge_run(rcmf_purge *purge, unsigned flags, const char *operator_id,
                                     rcmf_findings *findings);

/* What the last run removed, or would have. Past the last message, the ID is 0. */
RCMF_API uint64_t rcmf_purge_message(const rcmf_purge *purge, size_t index);
RCMF_API uint64_t rcmf_purge_ledger_entries(const rcmf_purge *purge);
RCMF_API uint64_t rcmf_purge_items(const rcmf_purge *purge);

#ifdef __cplusplus
}
#endif

#endif
