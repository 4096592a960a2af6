/* Tells where one person's record ends and the next begins. */
#include "formats/booking/draft.h"
#include "formats/booking/outline.h"

enum {
    /* What a file may say once for all its records. */
    SHARED_SLOTS = SLOT_BIT(RCMF_SPECIMENCATEGORY) | SLOT_BIT(RCMF_ALTSOURCEORI),
    LIMIT_SHARED_BYTES = 256
};

static const rcmf_field key_fields[] = {RCMF_SPECIMENID, RCMF_SWABID, RCMF_UNIQUEEVENTID};

/* Fills the empty places of `keys`, and tells whether the others agree with the branch. */
static bool merge_keys(const char **keys, const struct branch *branch)
{
    bool agree = true;
    for (size_t i = 0; i < COUNT_OF(key_fields); i++) {
        keys[i] = keys[i] == NULL ? branch->keys[i] : keys[i];
        agree = agree && (branch->keys[i] == NULL || rcmf_equal(keys[i], branch->keys[i]));
    }
    return agree;
}

static bool is_repeated(const struct branch *branch)
{
    return branch->leader->group_size > 1;
}

/* A list under a wrapper key is a list of records even when it has one item. */
static bool wraps_a_list(const struct branch *document)
{
    bool has_keyed_item = false;
    for (const struct branch *child = document->first; child != NULL; child = child->next) {
        if (child->is_list_item && child->is_container && (child->slots & KEY_SLOTS) != 0 &&
            !has_keyed_item) {
            has_keyed_item = true;
        } else if ((child->slots & IDENTITY_SLOTS) != 0) {
            return false;
        }
    }
    return has_keyed_item;
}

/* A branch holds records if a child with a key repeats, or two children have different keys. */
static void survey(struct branch *branch, unsigned usual_mask)
{
    if (branch->text != NULL) {
        branch->own_slots =
            branch->mapped_slots != 0 ? branch->mapped_slots : branch->usual_slots & usual_mask;
    }
    branch->slots = branch->own_slots;
    for (size_t i = 0; i < COUNT_OF(key_fields); i++) {
        branch->keys[i] = (branch->slots & SLOT_BIT(key_fields[i])) != 0 ? branch->text : NULL;
    }
    const char *container_keys[COUNT_OF(key_fields)] = {NULL};
    for (struct branch *child = branch->first; child != NULL; child = child->next) {
        survey(child, usual_mask);
        branch->slots |= child->slots;
        child->leader->group_slots |= child->slots;
        child->leader->group_branches++;
        (void)merge_keys(branch->keys, child);
        const bool has_rival = child->is_container && !merge_keys(container_keys, child);
        branch->holds_records |= child->holds_records || child->is_named_record || has_rival ||
                                 (is_repeated(child) && (child->slots & KEY_SLOTS) != 0);
    }
}

/*
 * Returns the line of a repeated container whose fellows lack one of its identifiers, or 0. They
 * may be several people, and no rival value would show it.
 */
static int64_t gather(struct draft *draft, const struct branch *branch)
{
    if (branch->text != NULL) {
        rcmf_draft_give(draft, branch->own_slots, branch->text, branch->line);
    }
    int64_t unclear_line = 0;
    for (const struct branch *child = branch->first; child != NULL; child = child->next) {
        const struct branch *group = child->leader;
        const unsigned identity = group->group_slots & IDENTITY_SLOTS;
        const bool is_unclear = is_repeated(child) && identity != 0 &&
                                ((child->slots & IDENTITY_SLOTS) != identity ||
                                 group->group_branches < group->group_size);
        const int64_t below = gather(draft, child);
        if (unclear_line == 0) {
            unclear_line = is_unclear ? child->line : below;
        }
    }
    return unclear_line;
}

struct collector {
    struct reading *reading;
    struct draft record;
};

static void hold(const struct collector *collector, rcmf_booking *booking, int64_t line,
                 const char *fault)
{
    const struct place place = {.line = line, .specimen = rcmf_booking_name(booking)};
    rcmf_remark(collector->reading->document, &booking->remarks, RULE_BOOKING_RECORD_UNCLEAR,
                &place,
                "%s; give each person one record, or set booking.record and booking.fields in the "
                "site file",
                fault);
}

static bool is_record(const struct branch *branch)
{
    return branch->is_named_record ||
           (branch->is_container && (branch->leader->group_slots & KEY_SLOTS) != 0);
}

static rcmf_status add_booking(struct collector *collector, const struct branch *branch,
                               const struct draft *shared)
{
    const int64_t unclear_line = gather(&collector->record, branch);
    rcmf_draft_inherit(&collector->record, shared, SHARED_SLOTS);
    rcmf_booking *booking = NULL;
    TRY(rcmf_draft_finish(&collector->record, collector->reading->document, branch->line,
                          &booking));
    if (!is_record(branch)) {
        hold(collector, booking, branch->line,
             "an identifier stands outside the records, so it is not clear whose it is");
    } else if (unclear_line != 0) {
        hold(collector, booking, unclear_line,
             "this part of the record repeats, and may describe several people");
    }
    return RCMF_OK;
}

static bool holds_records(const struct branch *branch)
{
    return branch->holds_records && !branch->is_named_record;
}

static bool is_shared(const struct branch *branch)
{
    const unsigned harmless = SHARED_SLOTS | SLOT_BIT(RCMF_SPECIMENCOMMENT);
    return !holds_records(branch) && !is_record(branch) && (branch->slots & ~harmless) == 0;
}

static void report_left_out(const struct collector *collector, const struct branch *branch)
{
    const unsigned slots = branch->slots & ~(is_shared(branch) ? SHARED_SLOTS : 0U);
    const struct place place = {.line = branch->line};
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        if ((slots & SLOT_BIT(slot)) != 0) {
            rcmf_report(&collector->reading->report, RULE_BOOKING_FIELD_OUTSIDE, &place,
                        "%s stands outside the records, and is left out; put it in each record "
                        "that it belongs to",
                        rcmf_slot_name(slot));
        }
    }
}

/* Every record gets a copy, so a long value would grow with their number. */
static rcmf_status check_shared(const struct draft *shared, struct error *error)
{
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        if ((SLOT_BIT(slot) & SHARED_SLOTS) != 0 && shared->texts[slot].size > LIMIT_SHARED_BYTES) {
            return FAIL_INPUT(error, CAUSE_LIMIT, shared->lines[slot],
                              "%s is longer than the limit of %d bytes for a value that records "
                              "share; correct it",
                              rcmf_slot_name(slot), LIMIT_SHARED_BYTES);
        }
    }
    return RCMF_OK;
}

static rcmf_status collect(struct collector *collector, const struct branch *parent,
                           const struct draft *outer)
{
    struct draft shared = {0};
    for (const struct branch *child = parent->first; child != NULL; child = child->next) {
        if (is_shared(child)) {
            (void)gather(&shared, child);
        }
    }
    rcmf_draft_inherit(&shared, outer, SHARED_SLOTS);
    rcmf_status status = check_shared(&shared, collector->reading->error);
    for (const struct branch *child = parent->first; child != NULL && status == RCMF_OK;
         child = child->next) {
        if (holds_records(child)) {
            status = collect(collector, child, &shared);
        } else if (is_record(child) || (child->slots & IDENTITY_SLOTS) != 0) {
            status = add_booking(collector, child, &shared);
        } else {
            report_left_out(collector, child);
        }
    }
    rcmf_draft_release(&shared);
    return status;
}

rcmf_status rcmf_outline_bookings(struct outline *outline, struct reading *reading)
{
    TRY(rcmf_slots_require_key(rcmf_outline_slots(outline), 0, reading->error));
    struct branch *file = &outline->levels[0].branch;
    survey(file, rcmf_outline_usual_mask(outline));
    if ((file->slots & KEY_SLOTS) == 0) {
        return FAIL_INPUT(reading->error, CAUSE_EMPTY, 0,
                          "every specimen, swab and event ID is empty; fill them in");
    }
    for (struct branch *document = file->first; document != NULL; document = document->next) {
        document->holds_records |= wraps_a_list(document);
    }
    struct collector collector = {.reading = reading};
    const struct draft nothing = {0};
    const rcmf_status status = collect(&collector, file, &nothing);
    rcmf_draft_release(&collector.record);
    return status;
}
