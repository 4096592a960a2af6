#include "formats/cmf/legacy.h"

#include "formats/cmf/legacy_date.h"

#include <inttypes.h>
#include <string.h>

void rcmf_legacy_fault(struct legacy *pass, enum reach reach, enum rule rule, int64_t line,
                       const char *format, ...)
{
    if (reach == FAULT_OF_FORM && !pass->is_validating) {
        return;
    }
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    rcmf_format_message(message, format, arguments);
    va_end(arguments);
    const struct place place = {.line = line, .locus = pass->locus};
    rcmf_remark(pass->reading->document, &pass->faults, rule, &place, "%s", message);
}

void rcmf_legacy_move_faults(struct remarks *to, struct remarks *from)
{
    if (from->first != NULL) {
        *(to->last == NULL ? &to->first : &to->last->next) = from->first;
        to->last = from->last;
        *from = (struct remarks){0};
    }
}

void rcmf_legacy_settle(struct legacy *pass, rcmf_sample *sample)
{
    const char *specimen = sample == NULL || rcmf_is_blank(sample->id) ? NULL : sample->id;
    for (struct remark *fault = pass->faults.first; fault != NULL; fault = fault->next) {
        fault->place.specimen = specimen;
    }
    if (!pass->is_validating && specimen != NULL) {
        rcmf_legacy_move_faults(&sample->remarks, &pass->faults);
    } else {
        rcmf_report_remarks(&pass->reading->report, &pass->faults, NULL);
        pass->faults = (struct remarks){0};
    }
}

bool rcmf_legacy_is_choice(const char *choices, const char *text)
{
    for (;;) {
        const size_t size = strcspn(choices, ",");
        size_t same = 0;
        while (same < size && rcmf_upper(choices[same]) == rcmf_upper(text[same])) {
            same++;
        }
        if (same == size && text[size] == '\0') {
            return true;
        }
        if (choices[size] == '\0') {
            return false;
        }
        choices += size + strlen(", ");
    }
}

/* SQL Server's smalldatetime. */
static bool is_small_date(const struct datetime *time)
{
    const int day = (time->year * 100 + time->month) * 100 + time->day;
    return day >= 19000101 && day <= 20790606;
}

static bool check_date(struct legacy *pass, const struct legacy_field *field, struct entry entry)
{
    struct legacy_date date = {0};
    const bool is_read = field->form == FORM_TIME ? rcmf_legacy_time_parse(entry.text, &date)
                                                  : rcmf_legacy_date_parse(entry.text, &date);
    const bool needs_time = field->form != FORM_DATE;
    const char *day = field->form == FORM_TIME ? "" : "05-Mar-2001";
    const char *gap = field->form == FORM_DATE_TIME ? " " : "";
    const char *time = !needs_time ? "" : pass->is_cmf2 ? "14:30" : "14:30:00";
    if (!is_read || date.has_time != needs_time ||
        (needs_time && !pass->is_cmf2 && !date.has_seconds)) {
        rcmf_legacy_fault(pass, FAULT_OF_FORM, RULE_LEGACY_DATE, entry.line,
                          "%s is \"%.40s\"; write a real one in the form %s%s%s", field->name,
                          entry.text, day, gap, time);
        return false;
    }
    if (pass->is_cmf2 && !is_small_date(&date.time)) {
        rcmf_legacy_fault(pass, FAULT_OF_FORM, RULE_LEGACY_DATE, entry.line,
                          "%s is \"%s\", outside 01-Jan-1900 to 06-Jun-2079; correct the year",
                          field->name, entry.text);
        return false;
    }
    if (pass->is_cmf2 && (date.has_short_day || date.has_seconds)) {
        rcmf_legacy_fault(pass, FAULT_OF_FORM, RULE_CMF2_DATE_FORM, entry.line,
                          "%s is \"%s\"; write it in the form %s%s%s", field->name, entry.text, day,
                          gap, time);
    }
    return true;
}

static bool check_text(struct legacy *pass, const struct legacy_field *field, struct entry entry)
{
    uint64_t number = 0;
    if (field->choices != NULL && !rcmf_legacy_is_choice(field->choices, entry.text)) {
        rcmf_legacy_fault(pass, FAULT_OF_FORM, RULE_LEGACY_VALUE, entry.line,
                          "%s is \"%.60s\"; write %s%s", field->name, entry.text,
                          strchr(field->choices, ',') == NULL ? "" : "one of ", field->choices);
        return false;
    }
    if (field->form == FORM_INTEGER &&
        !rcmf_parse_number(rcmf_span(entry.text), INT32_MAX, &number)) {
        rcmf_legacy_fault(pass, FAULT_OF_FORM, RULE_LEGACY_VALUE, entry.line,
                          "%s is \"%.60s\"; write a whole number, up to %" PRId32, field->name,
                          entry.text, INT32_MAX);
        return false;
    }
    if (field->limit > 0 && rcmf_text_length(entry.text) > field->limit) {
        rcmf_legacy_fault(pass, FAULT_OF_FORM, RULE_LEGACY_LENGTH, entry.line,
                          "%s \"%.80s\" has %zu characters; shorten it to %zu", field->name,
                          entry.text, rcmf_text_length(entry.text), field->limit);
        return false;
    }
    if (!rcmf_is_printable(entry.text)) {
        rcmf_legacy_fault(pass, FAULT_OF_FORM, RULE_LEGACY_UNPRINTABLE, entry.line,
                          "%s holds a control character or a line break; remove it", field->name);
    }
    return true;
}

bool rcmf_legacy_check(struct legacy *pass, const struct legacy_field *field, struct entry entry)
{
    if (entry.text == NULL) {
        return false;
    }
    if (entry.text[0] == '\0') {
        if (!field->may_be_blank) {
            rcmf_legacy_fault(pass, FAULT_OF_FORM, RULE_LEGACY_BLANK, entry.line,
                              "%s is blank; give it a value", field->name);
        }
        return false;
    }
    return field->form >= FORM_DATE ? check_date(pass, field, entry)
                                    : check_text(pass, field, entry);
}

rcmf_status rcmf_legacy_add_detail(struct legacy *pass, struct detail **details, const char *name,
                                   const char *value)
{
    return pass->is_validating || rcmf_is_blank(value) || rcmf_detail_find(*details, name) != NULL
               ? RCMF_OK
               : rcmf_detail_add(pass->reading->document, details, name, value);
}

rcmf_status rcmf_legacy_add_booking(struct legacy *pass, rcmf_sample *sample, struct entry category)
{
    struct document *document = pass->reading->document;
    if (pass->is_validating || pass->reading->role != RCMF_ROLE_ANY) {
        return RCMF_OK;
    }
    rcmf_booking *booking = NULL;
    TRY(rcmf_document_add_booking(document, sample->line, &booking));
    sample->booking = booking;
    TRY(rcmf_booking_set(document, booking, RCMF_SPECIMENID, sample->id, sample->line));
    return rcmf_booking_set(document, booking, RCMF_SPECIMENCATEGORY, category.text, category.line);
}

const char *rcmf_legacy_iso(const char *text, char *iso)
{
    struct legacy_date date;
    if (text == NULL || !rcmf_legacy_date_parse(text, &date) || !date.has_time) {
        return text;
    }
    rcmf_datetime_format(&date.time, iso);
    return iso;
}
