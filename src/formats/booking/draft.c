#include "formats/booking/draft.h"

#include "rules/report.h"

#include <inttypes.h>
#include <string.h>

static void give_one(struct draft *draft, size_t slot, struct span value, int64_t line)
{
    rcmf_bytes *text = &draft->texts[slot];
    if ((draft->slots & SLOT_BIT(slot)) == 0) {
        draft->slots |= SLOT_BIT(slot);
        draft->lines[slot] = line;
        rcmf_bytes_append(text, value.text, value.size);
    } else if (text->size == value.size && memcmp(text->data, value.text, value.size) == 0) {
        return;
    } else if (slot == RCMF_ARRESTOFFENSECATEGORY || slot == RCMF_SPECIMENCOMMENT) {
        rcmf_bytes_append_string(text, "; ");
        rcmf_bytes_append(text, value.text, value.size);
    } else if (draft->rival_lines[slot] == 0) {
        draft->rival_lines[slot] = line;
    }
}

void rcmf_draft_give(struct draft *draft, unsigned slots, const char *text, int64_t line)
{
    const struct span value = rcmf_trim(rcmf_span(text));
    for (size_t slot = 0; value.size > 0 && slots >> slot != 0; slot++) {
        if ((slots & SLOT_BIT(slot)) != 0) {
            give_one(draft, slot, value, line);
        }
    }
}

void rcmf_draft_inherit(struct draft *draft, const struct draft *from, unsigned slots)
{
    const unsigned taken = slots & from->slots & ~draft->slots;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        if ((taken & SLOT_BIT(slot)) != 0) {
            const rcmf_bytes *text = &from->texts[slot];
            give_one(draft, slot, (struct span){rcmf_bytes_text(text), text->size},
                     from->lines[slot]);
            draft->texts[slot].failed |= text->failed;
            draft->rival_lines[slot] = from->rival_lines[slot];
        }
    }
}

/* Databases write a date without a time as midnight. */
static void drop_midnight(rcmf_bytes *date)
{
    static const char *const endings[] = {" 0:00",     " 00:00",        " 0:00:00",    " 00:00:00",
                                          "T00:00:00", " 00:00:00.000", " 12:00:00 AM"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (rcmf_ends_with(rcmf_bytes_text(date), endings[i])) {
            rcmf_bytes_truncate(date, date->size - strlen(endings[i]));
            return;
        }
    }
}

/* A time alone stands in for its date: it may be a whole one, and if not, tidying says so. */
static void join_time(struct draft *draft, size_t date_slot, size_t time_slot)
{
    if ((draft->slots & SLOT_BIT(time_slot)) == 0) {
        return;
    }
    rcmf_bytes *date = &draft->texts[date_slot];
    if (date->size > 0) {
        drop_midnight(date);
        rcmf_bytes_append_string(date, " ");
    } else {
        draft->slots |= SLOT_BIT(date_slot);
        draft->lines[date_slot] = draft->lines[time_slot];
    }
    rcmf_bytes_append_string(date, rcmf_bytes_text(&draft->texts[time_slot]));
}

static void remark_on_rival(const struct draft *draft, size_t slot, struct document *document,
                            rcmf_booking *booking)
{
    const struct place place = {.line = draft->rival_lines[slot],
                                .specimen = rcmf_booking_name(booking)};
    rcmf_remark(document, &booking->remarks, RULE_BOOKING_FIELD_TWICE, &place,
                "%s is given again with another value (first on line %" PRId64 "); remove one, "
                "or name the right column or path under booking.fields in the site file",
                rcmf_slot_name(slot), draft->lines[slot]);
}

rcmf_status rcmf_draft_finish(struct draft *draft, struct document *document, int64_t line,
                              rcmf_booking **booking)
{
    join_time(draft, RCMF_ARRESTDATE, SLOT_ARREST_TIME);
    join_time(draft, RCMF_FINGERPRINTDATE, SLOT_FINGERPRINT_TIME);
    TRY(rcmf_document_add_booking(document, line, booking));
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        rcmf_bytes *text = &draft->texts[slot];
        TRY(rcmf_bytes_status(text));
        if (slot < FIELD_COUNT && text->size > 0) {
            rcmf_bytes_truncate(text, rcmf_plain_spaces(text->data));
            TRY(rcmf_booking_set(document, *booking, (rcmf_field)slot, text->data,
                                 draft->lines[slot]));
        }
        rcmf_bytes_truncate(text, 0);
    }
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        if (draft->rival_lines[slot] != 0) {
            remark_on_rival(draft, slot, document, *booking);
            draft->rival_lines[slot] = 0;
        }
    }
    draft->slots = 0;
    return RCMF_OK;
}

void rcmf_draft_release(struct draft *draft)
{
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        rcmf_bytes_release(&draft->texts[slot]);
    }
    *draft = (struct draft){0};
}
