#include "formats/booking/defaults.h"

#include "formats/booking/fields.h"
#include "formats/tidy.h"

static rcmf_status gather(rcmf_context *context, struct document *document, rcmf_booking *booking)
{
    const struct setting_value *defaults = rcmf_setting_value(context, SETTING_BOOKING_DEFAULTS);
    for (size_t i = 0; i < defaults->count; i++) {
        const struct setting_entry *entry = &defaults->entries[i];
        rcmf_field field = RCMF_SPECIMENID;
        if (!rcmf_field_from_name(entry->name, &field) || (SLOT_BIT(field) & IDENTITY_SLOTS) != 0) {
            return FAIL_CALL_AT(&context->error, entry->line,
                                "booking.defaults cannot give %s, which belongs to one person",
                                entry->name);
        }
        TRY(rcmf_booking_set(document, booking, field, entry->text, entry->line));
    }
    TRY(rcmf_tidy_booking(context, document, booking));
    for (const struct remark *remark = booking->remarks.first; remark; remark = remark->next) {
        if (remark->rule->severity == RCMF_ERROR) {
            return FAIL_CALL_AT(&context->error, remark->place.line, "in booking.defaults, %s",
                                remark->message);
        }
    }
    return document->failed ? RCMF_NO_MEMORY : RCMF_OK;
}

rcmf_status rcmf_booking_defaults(rcmf_context *context, struct arena *arena,
                                  const char *values[FIELD_COUNT])
{
    struct document document = {.catalog = &context->catalog};
    rcmf_booking booking = {.document = &document};
    rcmf_status status = gather(context, &document, &booking);
    for (size_t field = 0; status == RCMF_OK && field < FIELD_COUNT; field++) {
        values[field] = booking.values[field];
        status = rcmf_arena_adopt(arena, &values[field]) ? RCMF_OK : RCMF_NO_MEMORY;
    }
    rcmf_document_release(&document);
    return status;
}
