/* Turns one input into waiting items. */
#include "export/watch/watch.h"

#include "export/watch/item_text.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    SECONDS_AN_HOUR = 60 * 60
};

struct intake {
    rcmf_watch *watch;
    const rcmf_bytes *content;
    rcmf_records *records;
    rcmf_findings findings;
    rcmf_bytes text;
    uint64_t group;
    bool is_new;
    rcmf_item refused; /* its ID is 0 unless the input was */
};

static int64_t expiry(const rcmf_watch *watch, enum setting hours)
{
    return watch->now + rcmf_setting_number(watch->context, hours) * SECONDS_AN_HOUR;
}

static rcmf_status add_item(struct intake *intake, rcmf_item_kind kind,
                            const struct item_names *names)
{
    const rcmf_watch *watch = intake->watch;
    TRY(rcmf_bytes_status(&intake->text));
    rcmf_item item = {.kind = kind,
                      .state = RCMF_ITEM_WAITING,
                      .group = intake->group,
                      .received = watch->now,
                      .expires = expiry(watch, SETTING_WATCH_KEEP_HOURS),
                      .data = intake->text.data,
                      .size = intake->text.size};
    TRY(rcmf_waiting_add(watch->store, &item, names));
    rcmf_bytes_truncate(&intake->text, 0);
    return RCMF_OK;
}

/* Also where a file was read in part, so that nothing in it is lost. */
static rcmf_status keep_if_refused(struct intake *intake)
{
    const rcmf_watch *watch = intake->watch;
    for (size_t i = 0; i < intake->findings.count; i++) {
        const rcmf_finding *finding = &intake->findings.items[i];
        if (finding->severity == RCMF_ERROR) {
            intake->refused =
                (rcmf_item){.kind = RCMF_ITEM_REFUSED,
                            .state = RCMF_ITEM_HELD,
                            .group = intake->group,
                            .reason = finding->rule->id,
                            .received = watch->now,
                            .expires = expiry(watch, SETTING_WATCH_KEEP_REFUSED_HOURS),
                            .data = rcmf_bytes_text(intake->content),
                            .size = intake->content->size};
            return rcmf_waiting_add(watch->store, &intake->refused, NULL);
        }
    }
    return RCMF_OK;
}

static rcmf_status add_items(struct intake *intake, const char *label)
{
    const rcmf_watch *watch = intake->watch;
    const rcmf_records *records = intake->records;
    TRY(rcmf_waiting_take_input(watch->store, label, intake->content,
                                expiry(watch, SETTING_WATCH_KEEP_HOURS), &intake->group,
                                &intake->is_new));
    if (!intake->is_new) {
        return RCMF_OK;
    }
    for (size_t i = 0; i < records->sample_count; i++) {
        const struct item_names names = {.swab = records->samples[i]->id};
        rcmf_write_sample_item(records->samples[i], &intake->text);
        TRY(add_item(intake, RCMF_ITEM_SAMPLE, &names));
    }
    for (size_t i = 0; i < records->booking_count; i++) {
        const rcmf_booking *booking = records->bookings[i];
        const struct item_names names = {booking->values[RCMF_SPECIMENID], rcmf_join_name(booking),
                                         booking->values[RCMF_UNIQUEEVENTID]};
        rcmf_write_booking_item(booking, &intake->text);
        TRY(add_item(intake, RCMF_ITEM_BOOKING, &names));
    }
    return keep_if_refused(intake);
}

static void log_intake(const struct intake *intake)
{
    rcmf_watch *watch = intake->watch;
    char subject[64];
    (void)snprintf(subject, sizeof subject, "input %" PRIu64, intake->group);
    rcmf_watch_log(watch, RCMF_NOTE, "took %s (samples: %zu, bookings: %zu)", subject,
                   intake->records->sample_count, intake->records->booking_count);
    if (intake->refused.id != 0) {
        (void)snprintf(subject, sizeof subject,
                       "input %" PRIu64 " is refused, and kept as item %" PRIu64, intake->group,
                       intake->refused.id);
        rcmf_watch_note(watch, RCMF_BAD_INPUT);
    }
    rcmf_watch_log_findings(watch, subject, &intake->findings);
}

static rcmf_status take(struct intake *intake, const char *path, const char *label, rcmf_role role)
{
    rcmf_watch *watch = intake->watch;
    const rcmf_input input =
        rcmf_memory_input(path, rcmf_bytes_text(intake->content), intake->content->size);
    TRY(rcmf_records_new(watch->context, &intake->records));
    const rcmf_status status = rcmf_records_read(intake->records, &input, role, &intake->findings);
    if (status != RCMF_OK &&
        (status != RCMF_BAD_INPUT || rcmf_findings_total(&intake->findings, RCMF_ERROR) == 0)) {
        return status;
    }
    TRY(rcmf_store_begin(watch->store, STORE_WRITE));
    TRY(rcmf_store_end(watch->store, add_items(intake, label)));
    if (intake->is_new) {
        watch->has_news = true;
        log_intake(intake);
    }
    return RCMF_OK;
}

rcmf_status rcmf_watch_take(rcmf_watch *watch, const char *path, const char *label,
                            const rcmf_bytes *content, rcmf_role role, uint64_t *group)
{
    struct intake intake = {.watch = watch, .content = content};
    const rcmf_status status = take(&intake, path, label, role);
    *group = intake.group;
    rcmf_records_free(intake.records);
    rcmf_findings_release(&intake.findings);
    rcmf_bytes_release(&intake.text);
    return status;
}
