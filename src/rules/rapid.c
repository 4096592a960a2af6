/* The rules on a Rapid file's header and booking fields. */
#include "rules/rapid.h"

#include "base/datetime.h"
#include "rules/rapid_profile.h"

#include <string.h>

enum {
    ORI_LENGTH = 9,
    LONGEST_ORI = 10,
    LONGEST_DOMESTIC_SID = 10,
    SECONDS_A_DAY = 24 * 60 * 60
};

void rcmf_check_rapid_text(const struct report *report, const struct place *place, const char *tag,
                           const char *text, enum presence presence)
{
    if (text == NULL || (text[0] == '\0' && presence == PRESENCE_BY_SCHEMA)) {
        return;
    }
    const struct span trimmed = rcmf_trim(rcmf_span(text));
    if (trimmed.size == 0 && presence == PRESENCE_OPTIONAL) {
        rcmf_report(report, RULE_EMPTY_ELEMENT, place, "%s has no value; leave it out", tag);
    } else if (trimmed.size == 0) {
        rcmf_report(report, RULE_FIELD_MISSING, place, "%s is blank; give it a value", tag);
    } else if (trimmed.text != text || text[trimmed.size] != '\0') {
        rcmf_report(report, RULE_PADDING, place, "%s has white space around its value; remove it",
                    tag);
    } else if (!rcmf_is_printable(text)) {
        rcmf_report(report, RULE_UNPRINTABLE, place,
                    "%s has a tab, line break or other unprintable character; remove it", tag);
    }
}

/* False where there is no date, or one that the schema refuses. */
static bool read_date(const char *text, int64_t *seconds, bool *has_zone)
{
    struct datetime time;
    const char *rest =
        text == NULL ? NULL : rcmf_datetime_parse(rcmf_trim(rcmf_span(text)).text, &time);
    if (rest != NULL) {
        *seconds = rcmf_datetime_seconds(&time);
        *has_zone = *rest == 'Z' || *rest == '+' || *rest == '-';
    }
    return rest != NULL;
}

bool rcmf_has_time_zone(const char *date)
{
    const char *time = date == NULL ? NULL : strchr(date, 'T');
    return time != NULL && strpbrk(time, "Z+-") != NULL;
}

static void check_date(const struct report *report, const struct place *place, const char *tag,
                       const char *text)
{
    if (rcmf_has_time_zone(text)) {
        rcmf_report(report, RULE_TIME_ZONE, place,
                    "%s has a time zone; write the local time without one", tag);
    }
    rcmf_check_rapid_text(report, place, tag, text, PRESENCE_BY_SCHEMA);
}

/* A decimal without its plus sign, and without zeros or a point that add nothing. */
static struct span significant_digits(const char *text)
{
    struct span digits = rcmf_trim(rcmf_span(text));
    const size_t leading = strspn(digits.text, "+0");
    digits = (struct span){digits.text + leading, digits.size - leading};
    if (memchr(digits.text, '.', digits.size) != NULL) {
        while (digits.text[digits.size - 1] == '0') {
            digits.size--;
        }
        digits.size -= digits.text[digits.size - 1] == '.';
    }
    return digits;
}

bool rcmf_is_version(const char *text, const char *version)
{
    const struct span given = significant_digits(text == NULL ? "" : text);
    const struct span wanted = significant_digits(version);
    return given.size == wanted.size && memcmp(given.text, wanted.text, given.size) == 0;
}

void rcmf_check_ori(const struct report *report, const struct place *place, const char *tag,
                    const char *text)
{
    if (rcmf_is_blank(text) || rcmf_text_length(text) > LONGEST_ORI) {
        return;
    }
    const struct span ori = rcmf_trim(rcmf_span(text));
    const size_t length = rcmf_text_length(ori.text) - rcmf_text_length(ori.text + ori.size);
    if (length != ORI_LENGTH) {
        rcmf_report(report, RULE_ORI_LENGTH, place,
                    "%s \"%s\" has %zu characters, and an ORI has 9; check it", tag, text, length);
    }
}

bool rcmf_same_ori(const char *left, const char *right)
{
    if (rcmf_is_blank(left) || rcmf_is_blank(right)) {
        return false;
    }
    const struct span first = rcmf_trim(rcmf_span(left));
    const struct span second = rcmf_trim(rcmf_span(right));
    size_t same = 0;
    while (same < first.size && same < second.size &&
           rcmf_upper(first.text[same]) == rcmf_upper(second.text[same])) {
        same++;
    }
    return same == first.size && same == second.size;
}

void rcmf_check_rapid_header(const struct report *report, const struct header *header)
{
    for (enum header_field field = 0; field < HEADER_FIELD_COUNT; field++) {
        const struct place place = {.line = header->lines[field]};
        const char *tag = rcmf_header_tag(field);
        const char *text = header->values[field];
        const bool is_optional = field == HEADER_ALTSOURCEORI || field > HEADER_INSTRUMENTID;
        if (text == NULL || text[0] == '\0') {
            continue;
        }
        if (field == HEADER_MESSAGEDATETIME) {
            check_date(report, &place, tag, text);
            continue;
        }
        rcmf_check_rapid_text(report, &place, tag, text,
                              is_optional ? PRESENCE_OPTIONAL : PRESENCE_BY_SCHEMA);
        if (field == HEADER_MESSAGEVERSION && !rcmf_is_version(text, "1.0")) {
            rcmf_report(report, RULE_MESSAGE_VERSION, &place, "MESSAGEVERSION is %s; write 1.0",
                        text);
        } else if (field >= HEADER_DESTINATIONORI && field <= HEADER_ALTSOURCEORI) {
            rcmf_check_ori(report, &place, tag, text);
        }
    }
    const char *other = header->values[HEADER_ALTSOURCEORI];
    if (rcmf_same_ori(other, header->values[HEADER_SOURCEORI]) ||
        rcmf_same_ori(other, header->values[HEADER_DESTINATIONORI])) {
        const struct place place = {.line = header->lines[HEADER_ALTSOURCEORI]};
        rcmf_report(report, RULE_ALT_SOURCE_SAME, &place,
                    "ALTSOURCEORI equals the source or destination ORI; leave it out");
    }
}

static void check_specimen_id(const struct report *report, const struct place *place,
                              const char *text)
{
    const struct span id = rcmf_trim(rcmf_span(text));
    for (size_t i = 0; i < id.size; i++) {
        const char c = id.text[i];
        if (!rcmf_is_letter(c) && !rcmf_is_digit(c) && strchr("#'\"/-_", c) == NULL) {
            rcmf_report(report, RULE_SPECIMEN_ID_SYMBOL, place,
                        "SPECIMENID has a space or a symbol other than # ' \" / - _; CODIS may "
                        "refuse it");
            return;
        }
    }
}

void rcmf_check_booking_field(const struct report *report, const rcmf_booking *booking,
                              rcmf_field field)
{
    const char *text = booking->values[field];
    if (text == NULL) {
        return;
    }
    const struct place place = rcmf_booking_place(booking, field);
    const char *tag = rcmf_field_tag(field);
    const struct span trimmed = rcmf_trim(rcmf_span(text));
    if (field == RCMF_ARRESTDATE || field == RCMF_FINGERPRINTDATE) {
        check_date(report, &place, tag, text);
    } else if (field == RCMF_SPECIMENCOMMENT && trimmed.size > 0 && trimmed.text != text) {
        rcmf_report(report, RULE_COMMENT_LEADING_SPACE, &place,
                    "SPECIMENCOMMENT starts with white space; remove it");
    } else if (field == RCMF_SPECIMENID) {
        rcmf_check_rapid_text(report, &place, tag, text, PRESENCE_BY_SCHEMA);
        check_specimen_id(report, &place, text);
    } else if (field != RCMF_SPECIMENCATEGORY) {
        rcmf_check_rapid_text(report, &place, tag, text,
                              rcmf_field_is_required(field) ? PRESENCE_REQUIRED
                                                            : PRESENCE_OPTIONAL);
    }
    if (field == RCMF_SID && trimmed.size > LONGEST_DOMESTIC_SID &&
        rcmf_text_length(text) <= rcmf_field_limit(field)) {
        rcmf_report(report, RULE_SID_LENGTH, &place,
                    "the SID has more than 10 characters, which only agencies outside the United "
                    "States may use");
    }
}

static void check_date_order(const struct report *report, const struct header *header,
                             const rcmf_booking *booking)
{
    const struct place place = rcmf_booking_place(booking, RCMF_FINGERPRINTDATE);
    int64_t printed = 0;
    int64_t other = 0;
    bool has_zone = false;
    if (!read_date(booking->values[RCMF_FINGERPRINTDATE], &printed, &has_zone) || has_zone) {
        return;
    }
    /* Midnight stands for a date without a time, which may be any time of that day. */
    const int64_t latest = printed % SECONDS_A_DAY == 0 ? printed + SECONDS_A_DAY - 1 : printed;
    if (read_date(booking->values[RCMF_ARRESTDATE], &other, &has_zone) && !has_zone &&
        latest < other) {
        rcmf_report(report, RULE_FINGERPRINT_DATE_ORDER, &place,
                    "the fingerprints are dated before the arrest; check both dates");
    }
    if (read_date(header->values[HEADER_MESSAGEDATETIME], &other, &has_zone) && !has_zone &&
        printed > other) {
        rcmf_report(report, RULE_FINGERPRINT_DATE_ORDER, &place,
                    "the fingerprints are dated after the message; check the date and the clock");
    }
}

void rcmf_check_rapid_specimen(const struct report *report, const struct header *header,
                               const rcmf_sample *sample)
{
    const rcmf_booking *booking = sample->booking;
    for (rcmf_field field = RCMF_SPECIMENID; field <= RCMF_SPECIMENCOMMENT; field++) {
        rcmf_check_booking_field(report, booking, field);
    }
    if (rcmf_is_blank(booking->values[RCMF_SID]) &&
        rcmf_is_blank(booking->values[RCMF_FBI_NUMBER_UCN])) {
        const struct place place = rcmf_booking_place(booking, RCMF_SID);
        rcmf_report(
            report, RULE_PERSON_ID_MISSING, &place,
            "there is neither a SID nor a UCN; add the one that the fingerprint check gave");
    }
    check_date_order(report, header, booking);
    rcmf_check_rapid_profile(report, sample);
}
