/* One booking while a reader gathers its values. */
#ifndef RCMF_FORMATS_BOOKING_DRAFT_H
#define RCMF_FORMATS_BOOKING_DRAFT_H

#include "formats/booking/fields.h"

/* Starts zeroed. */
struct draft {
    unsigned slots; /* that have a value */
    rcmf_bytes texts[SLOT_COUNT];
    int64_t lines[SLOT_COUNT];
    int64_t rival_lines[SLOT_COUNT]; /* of a second, different value; else 0 */
};

/* Gives the text to each slot of the set, unless it is blank. Offenses and comments add up. */
void rcmf_draft_give(struct draft *draft, unsigned slots, const char *text, int64_t line);

/* Copies those of the slots that `from` has and `draft` lacks. */
void rcmf_draft_inherit(struct draft *draft, const struct draft *from, unsigned slots);

/* Adds the booking, with a remark for each rival value, and empties the draft. */
RCMF_MUST_CHECK rcmf_status rcmf_draft_finish(struct draft *draft, struct document *document,
                                              int64_t line, rcmf_booking **booking);
void rcmf_draft_release(struct draft *draft);

#endif
