#include "cli/html.h"
#include "cli/show.h"

#include <inttypes.h>

enum {
    MOST_BOOKINGS = 200,
    MOST_PARTS = 1000
};

static void put_bookings(struct printer *page, const rcmf_records *records)
{
    const size_t count = rcmf_records_booking_count(records);
    rcmf_cli_put(page, "<h2>Bookings</h2>\n<div class=\"cards\">\n");
    for (size_t i = 0; i < count && i < MOST_BOOKINGS; i++) {
        rcmf_cli_put(page, "<dl>\n");
        for (rcmf_field field = RCMF_SPECIMENID; rcmf_field_tag(field) != NULL; field++) {
            const char *value = rcmf_booking_value(rcmf_records_booking(records, i), field);
            if (value != NULL) {
                rcmf_cli_print(page, "<dt>%s</dt><dd>", rcmf_field_tag(field));
                rcmf_cli_html_text(page, value);
                rcmf_cli_put(page, "</dd>\n");
            }
        }
        rcmf_cli_put(page, "</dl>\n");
    }
    rcmf_cli_put(page, "</div>\n");
    rcmf_cli_html_cut(page, MOST_BOOKINGS, count, "bookings");
}

static void put_parts(struct printer *page, const rcmf_records *records)
{
    const size_t count = rcmf_records_part_count(records);
    rcmf_cli_put(page, "<h2>Records</h2>\n<table class=\"parts\">\n<thead><tr>");
    for (size_t column = 0; column < PART_COLUMNS; column++) {
        rcmf_cli_print(page, "<th>%s</th>", rcmf_cli_part_headings[column]);
    }
    rcmf_cli_put(page, "</tr></thead>\n");
    for (size_t i = 0; i < count && i < MOST_PARTS; i++) {
        rcmf_cli_put(page, "<tr>");
        for (size_t column = 0; column < PART_COLUMNS; column++) {
            const int64_t value = rcmf_cli_part_value(records, i, column);
            if (value < 0) {
                rcmf_cli_put(page, "<td>&ndash;</td>");
            } else {
                rcmf_cli_print(page, "<td>%" PRId64 "</td>", value);
            }
        }
        rcmf_cli_put(page, "</tr>\n");
    }
    rcmf_cli_put(page, "</table>\n");
    rcmf_cli_html_cut(page, MOST_PARTS, count, "records");
}

static void put_banner(struct printer *page, const struct showing *showing)
{
    const bool has_errors = rcmf_findings_total(showing->call->findings, RCMF_ERROR) > 0;
    const char *verdict = showing->is_refused ? "refused"
                          : has_errors        ? "read with errors"
                                              : "read";
    rcmf_cli_html_open_banner(page, has_errors ? "error" : "note", verdict, showing->subject->path);
    rcmf_cli_print_contents(page, showing);
    rcmf_cli_html_close_banner(page);
    if (!showing->is_refused) {
        rcmf_cli_html_aside(page, "This is what the file says. It has not been validated.");
    }
}

rcmf_status rcmf_cli_show_html(const struct showing *showing)
{
    struct call *call = showing->call;
    struct printer *page = &call->out;
    const rcmf_records *records = showing->records;
    struct listing listing;
    rcmf_cli_select_findings(&listing, call->findings);
    rcmf_cli_html_begin(page, "File contents", showing->subject->path);
    put_banner(page, showing);
    TRY(rcmf_cli_html_findings(page, &listing, call->context, showing->subject->input,
                               rcmf_records_format(records)));
    if (rcmf_records_part_count(records) > 0) {
        put_parts(page, records);
    }
    if (rcmf_records_sample_count(records) > 0) {
        rcmf_cli_html_grid(page, call->context, records, &listing);
    }
    if (rcmf_records_booking_count(records) > 0) {
        put_bookings(page, records);
    }
    rcmf_cli_html_end(page);
    return RCMF_OK;
}
