/*
 * The booking fields of a YAML, JSON or XML file, in the nesting that the file gives them. A reader
 * walks its input through here; all that is no field is forgotten at once.
 */
#ifndef RCMF_FORMATS_BOOKING_OUTLINE_H
#define RCMF_FORMATS_BOOKING_OUTLINE_H

#include "base/limits.h"
#include "formats/booking/fields.h"
#include "formats/format.h"

enum step_kind {
    STEP_PLAIN,
    STEP_LIST_ITEM, /* it has its list's name, as a repeated XML element would */
    STEP_ATTRIBUTE
};

/* A value, or what encloses one. */
struct branch {
    struct branch *first;
    struct branch *next;
    int64_t line;
    const char *text;
    unsigned usual_slots; /* of the text, by its name */
    unsigned mapped_slots;
    bool is_container;
    bool is_list_item;
    bool is_named_record; /* by booking.record */
    /* Sibling containers with one name are a group. Its first branch has the figures. */
    struct branch *leader;
    size_t group_size; /* with those that have no field, and so no branch */

    /* The rest is worked out by rcmf_outline_bookings. */
    unsigned own_slots;
    unsigned slots; /* with all below */
    unsigned group_slots;
    size_t group_branches;
    const char *keys[3]; /* the first specimen, swab and event ID */
    bool holds_records;
};

struct outline_level {
    char name[FOLDED_SIZE];
    enum step_kind kind;
    bool is_about_others;
    struct branch branch;
    struct branch *last_child;
    struct map group_names; /* to index + 1 */
    struct outline_group *groups;
    size_t group_capacity;
};

struct outline {
    struct arena arena;
    struct site_path *paths;
    size_t path_count;
    unsigned site_slots; /* that booking.fields names */
    unsigned usual_seen;
    unsigned mapped_seen;
    size_t depth;
    /* The file, the nesting, and an attribute or value. */
    struct outline_level levels[LIMIT_DEPTH + 2];
};

/* Free the outline whatever the result. */
RCMF_MUST_CHECK rcmf_status rcmf_outline_new(const rcmf_context *context, struct outline **outline);
void rcmf_outline_free(struct outline *outline);

void rcmf_outline_enter(struct outline *outline, const char *name, enum step_kind kind,
                        int64_t line);
/* Ends what was entered last. `text` is its value, or NULL. */
RCMF_MUST_CHECK rcmf_status rcmf_outline_leave(struct outline *outline, const char *text);

/* Whether the value of what was entered last would be kept. */
bool rcmf_outline_is_at_field(const struct outline *outline);

/*
 * A file in which any of the site's paths occurs is in the site's dialect, where a mapped field
 * never goes by its usual names.
 */
unsigned rcmf_outline_usual_mask(const struct outline *outline);
/* The slots that have been named so far. */
unsigned rcmf_outline_slots(const struct outline *outline);

/* Finds the records of a finished outline, and adds them to the document. */
RCMF_MUST_CHECK rcmf_status rcmf_outline_bookings(struct outline *outline, struct reading *reading);

#endif
