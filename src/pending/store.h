/* The store's public calls, beside rcmf_store_open and rcmf_store_free. */
#ifndef RCMF_PENDING_STORE_H
#define RCMF_PENDING_STORE_H

#include "rapidcmf.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Stops the process from dumping core, so that a crash puts no clear text on the disk. It affects
 * the whole process, so the library never calls it. False if the system refuses.
 */
RCMF_CALL bool rcmf_harden_process(void);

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

#ifdef __cplusplus
}
#endif

#endif
