#include "formats/tidy.h"

rcmf_status rcmf_tidy_booking(const rcmf_context *context, struct document *document,
                              rcmf_booking *booking)
{
    (void)context;
    for (size_t field = 0; field < FIELD_COUNT; field++) {
        const char *text = booking->values[field];
        booking->values[field] = NULL;
        if (!rcmf_is_blank(text)) {
            const struct span trimmed = rcmf_trim(rcmf_span(text));
            booking->values[field] = rcmf_arena_text(&document->arena, trimmed.text, trimmed.size);
            if (booking->values[field] == NULL) {
                return RCMF_NO_MEMORY;
            }
        }
    }
    return RCMF_OK;
}
