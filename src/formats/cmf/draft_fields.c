/* Where each field that the CMF generations share comes from. */
#include "base/dates.h"
#include "formats/cmf/draft.h"

#include <string.h>

enum {
    LONGEST_USER_ID = 20,
    LONGEST_BATCH_ID = 32
};

static const char *header_value(const struct draft *draft, enum header_field field)
{
    return draft->document->header.values[field];
}

static struct place header_place(const struct draft *draft, enum header_field field)
{
    return (struct place){.line = draft->document->header.lines[field]};
}

static const char *first_locus_detail(const struct draft *draft, const char *name)
{
    return rcmf_detail_find(draft->document->samples[0]->loci[0].details, name);
}

const char *rcmf_draft_ori(struct draft *draft, enum header_field field, const char *tag,
                           size_t limit)
{
    const rcmf_context *context = draft->writing->context;
    const bool is_set_apart =
        field == HEADER_DESTINATIONORI && rcmf_setting(context, SETTING_DESTINATION_ORI) != NULL;
    const enum setting site = is_set_apart ? SETTING_DESTINATION_ORI : SETTING_AGENCY_ORI;
    return rcmf_supply(draft->writing,
                       &(struct need){.tag = tag,
                                      .alias = rcmf_header_tag(field),
                                      .limit = limit,
                                      .own = header_value(draft, field),
                                      .site = rcmf_setting(context, site),
                                      .site_key = rcmf_setting_key(field == HEADER_SOURCEORI
                                                                       ? SETTING_AGENCY_ORI
                                                                       : SETTING_DESTINATION_ORI),
                                      .place = header_place(draft, field)});
}

const char *rcmf_draft_submitter(struct draft *draft, const char *tag)
{
    return rcmf_supply(draft->writing,
                       &(struct need){.tag = tag,
                                      .alias = rcmf_header_tag(HEADER_MSGCREATORUSERID),
                                      .is_operator = true,
                                      .limit = LONGEST_USER_ID,
                                      .own = header_value(draft, HEADER_MSGCREATORUSERID),
                                      .nearest = first_locus_detail(draft, "READINGBY"),
                                      .nearest_name = "the first reader",
                                      .place = header_place(draft, HEADER_MSGCREATORUSERID)});
}

const char *rcmf_draft_specimen_id(struct draft *draft, const rcmf_sample *sample, size_t limit)
{
    struct need need = rcmf_booking_need(draft->writing, sample, RCMF_SPECIMENID);
    need.limit = limit;
    return rcmf_supply(draft->writing, &need);
}

const char *rcmf_draft_category(struct draft *draft, const rcmf_sample *sample, size_t limit)
{
    struct need need = rcmf_booking_need(draft->writing, sample, RCMF_SPECIMENCATEGORY);
    need.limit = limit;
    need.site_key = "booking.defaults.SPECIMENCATEGORY";
    const char *category = rcmf_supply(draft->writing, &need);
    if (category == NULL) {
        return NULL;
    }
    const char *listed = rcmf_draft_listed(draft, "SPECIMENCATEGORY", category);
    return listed != NULL ? listed : category;
}

const char *rcmf_draft_reader(struct draft *draft, const rcmf_sample *sample,
                              const rcmf_locus *locus, size_t limit)
{
    return rcmf_supply(draft->writing,
                       &(struct need){.tag = "READINGBY",
                                      .alias = "PCRREADINGBY",
                                      .is_operator = true,
                                      .limit = limit,
                                      .own = rcmf_detail_find(locus->details, "READINGBY"),
                                      .nearest = header_value(draft, HEADER_MSGCREATORUSERID),
                                      .nearest_name = "the file's submitter",
                                      .place = rcmf_sample_place(sample, locus)});
}

const char *rcmf_draft_submitter_as_reader(const struct draft *draft)
{
    return first_locus_detail(draft, "READINGBY") == NULL ? rcmf_header_tag(HEADER_MSGCREATORUSERID)
                                                          : "";
}

const char *rcmf_draft_kit(struct draft *draft, const rcmf_sample *sample, const rcmf_locus *locus)
{
    struct writing *writing = draft->writing;
    const struct need need = {.tag = "KIT", .is_optional = true, .own = locus->kit};
    const char *kit = rcmf_supply(writing, &need);
    if (kit == NULL) {
        return NULL;
    }
    const char *listed = rcmf_draft_listed(draft, "KIT", kit);
    if (listed == NULL && draft->is_tidying && !rcmf_is_blank(locus->kit)) {
        return kit;
    }
    if (listed == NULL && rcmf_is_first(writing, RULE_CONVERT_NOT_CARRIED, kit)) {
        const struct place place = rcmf_sample_place(sample, locus);
        rcmf_report(&writing->report, RULE_CONVERT_NOT_CARRIED, &place,
                    "the kit \"%.80s\" is left out, because %s does not list it; a site can add it "
                    "under catalog.kits",
                    kit, writing->target);
    }
    return listed;
}

const char *rcmf_draft_batch(struct draft *draft, const rcmf_sample *sample,
                             const rcmf_locus *locus)
{
    return rcmf_supply(draft->writing,
                       &(struct need){.tag = "BATCHID",
                                      .is_optional = true,
                                      .limit = draft->is_tidying ? 0 : LONGEST_BATCH_ID,
                                      .own = locus->batch,
                                      .place = rcmf_sample_place(sample, locus)});
}

static const char *keep_time(struct writing *writing, const struct datetime *time)
{
    char *iso = rcmf_arena_alloc(&writing->arena, DATETIME_SIZE);
    if (iso == NULL) {
        writing->report.findings->failed = true;
    } else {
        rcmf_datetime_format(time, iso);
    }
    return iso;
}

const char *rcmf_draft_date(struct draft *draft, const struct need *need)
{
    struct writing *writing = draft->writing;
    const char *text = rcmf_supply(writing, need);
    struct datetime time;
    const char *rest = text == NULL ? "" : rcmf_datetime_parse(text, &time);
    if (rest != NULL && *rest == '\0') {
        return text;
    }
    struct written_date date;
    if (rcmf_date_read(text, ORDER_UNKNOWN, &date) != DATE_SOUND ||
        !rcmf_date_local(&date, &time)) {
        if (rcmf_is_first(writing, RULE_DATE_UNREADABLE, text)) {
            rcmf_report(&writing->report, RULE_DATE_UNREADABLE, &need->place,
                        "%s \"%.60s\" is not one real date; write it as 2026-03-04 14:30",
                        need->tag, text);
        }
        return NULL;
    }
    const char *iso = keep_time(writing, &time);
    const enum rule rule = date.has_time ? RULE_DATE_MADE_LOCAL : RULE_DATE_WITHOUT_TIME;
    if (iso != NULL && (date.has_zone || !date.has_time) &&
        rcmf_is_first(writing, rule, need->tag)) {
        rcmf_report(&writing->report, rule, &need->place, "%s \"%.60s\" %s %s", need->tag, text,
                    date.has_time ? "becomes the local time" : "has no time of day, so it becomes",
                    iso);
    }
    return iso;
}

/* One moment for the whole file. */
static const char *present_time(struct draft *draft)
{
    if (draft->now == NULL) {
        const int64_t seconds = rcmf_context_now(draft->writing->context);
        struct datetime time;
        if (!rcmf_datetime_local(seconds, &time)) {
            return NULL;
        }
        time.second = draft->target == TO_CMF25 ? 0 : time.second;
        draft->now = keep_time(draft->writing, &time);
    }
    return draft->now;
}

const char *rcmf_draft_file_time(struct draft *draft, const char *tag)
{
    return rcmf_draft_date(draft,
                           &(struct need){.tag = tag,
                                          .alias = rcmf_header_tag(HEADER_MESSAGEDATETIME),
                                          .own = header_value(draft, HEADER_MESSAGEDATETIME),
                                          .fallback = present_time(draft),
                                          .fallback_name = "the present time",
                                          .place = header_place(draft, HEADER_MESSAGEDATETIME)});
}

const char *rcmf_draft_reading_time(struct draft *draft, const rcmf_sample *sample,
                                    const rcmf_locus *locus)
{
    return rcmf_draft_date(
        draft, &(struct need){.tag = "READINGDATETIME",
                              .alias = "PCRREADINGDATETIME",
                              .own = rcmf_detail_find(locus->details, "READINGDATETIME"),
                              .nearest = header_value(draft, HEADER_MESSAGEDATETIME),
                              .nearest_name = "the file's time",
                              .fallback = present_time(draft),
                              .fallback_name = "the present time",
                              .place = rcmf_sample_place(sample, locus)});
}

bool rcmf_draft_split_time(struct draft *draft, const char *iso, struct datetime *time)
{
    if (iso == NULL || rcmf_datetime_parse(iso, time) == NULL) {
        return false;
    }
    const char *fraction = iso + DATETIME_SIZE - 1;
    const bool has_minutes_only = draft->target == TO_CMF25;
    const bool is_finer =
        fraction[strspn(fraction, ".0")] != '\0' || (has_minutes_only && time->second != 0);
    if (is_finer && rcmf_is_first(draft->writing, RULE_CONVERT_NOT_CARRIED, "seconds")) {
        rcmf_report(&draft->writing->report, RULE_CONVERT_NOT_CARRIED, NULL,
                    "times are written to the %s, because %s has no finer ones",
                    has_minutes_only ? "minute" : "second", draft->writing->target);
    }
    return true;
}
