#ifndef RCMF_PENDING_WATCH_H
#define RCMF_PENDING_WATCH_H

#include "rapidcmf.h"

/* ---- Watch: exports from the site's inbox folders, unattended ---- */

typedef struct rcmf_watch rcmf_watch;

/* Gets one line of the log. It holds rule IDs and opaque references, never personal data. */
typedef void (*rcmf_log_fn)(void *user, rcmf_severity severity, const char *line);

/* Checks the `watch.*` settings and the keys. `store` and `user` are borrowed. */
RCMF_CALL rcmf_status rcmf_watch_new(rcmf_store *store, rcmf_log_fn log, void *user,
                                     rcmf_watch **watch);
RCMF_API void rcmf_watch_free(rcmf_watch *watch);

/* For the next pass only: ends a hold for review, as rcmf_export_release does. */
RCMF_CALL rcmf_status rcmf_watch_release(rcmf_watch *watch, const char *id);

/*
 * One pass, which does not sleep: takes the complete files from the inboxes, exports each pair that
 * is whole, and delivers. Call it every second or so; it spaces out its own retries. Every failure
 * is logged and loses nothing, so go on calling. The status is the worst that the pass met, and
 * RCMF_BAD_INPUT means a refused file or a held specimen. `flags` is 0 or RCMF_EXPORT_RESEND.
 * `details` may be NULL; it gets the findings, which do hold personal data.
 */
RCMF_CALL rcmf_status rcmf_watch_pass(rcmf_watch *watch, unsigned flags, rcmf_findings *details);

#endif
