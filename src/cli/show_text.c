#include "cli/characters.h"
#include "cli/findings.h"
#include "cli/grid.h"
#include "cli/show.h"

#include <inttypes.h>
#include <string.h>
#include <sys/ioctl.h>

enum {
    WIDTH_OFF_TERMINAL = 100,
    LOCUS_WIDTH = 12,
    GAP = 3,
    TAG_WIDTH = 23,
    PART_WIDTH = 10
};

static const char between_alleles[] = ", ";

const char *const rcmf_cli_part_headings[PART_COLUMNS] = {"Record", "Type", "IDC", "Offset",
                                                          "Length"};

int64_t rcmf_cli_part_value(const rcmf_records *records, size_t index, size_t column)
{
    const rcmf_part *part = rcmf_records_part(records, index);
    const int64_t values[PART_COLUMNS] = {(int64_t)index + 1, rcmf_part_type(part),
                                          rcmf_part_idc(part), rcmf_part_offset(part),
                                          rcmf_part_length(part)};
    return values[column];
}

static void print_if_any(struct printer *printer, size_t count, const char *noun)
{
    if (count > 0) {
        rcmf_cli_put(printer, ", ");
        rcmf_cli_print_count(printer, count, noun);
    }
}

void rcmf_cli_print_contents(struct printer *printer, const struct showing *showing)
{
    const rcmf_records *records = showing->records;
    const char *format = rcmf_records_format(records);
    rcmf_cli_print(printer, "%s", strcmp(format, "unknown") == 0 ? "unknown format" : format);
    print_if_any(printer, rcmf_records_part_count(records), "record");
    print_if_any(printer, rcmf_records_sample_count(records), "sample");
    print_if_any(printer, rcmf_records_booking_count(records), "booking");
    if (!showing->is_refused &&
        rcmf_records_sample_count(records) + rcmf_records_booking_count(records) == 0) {
        rcmf_cli_put(printer, ", no sample or booking");
    }
    struct totals totals = {0};
    rcmf_cli_add_totals(&totals, showing->call->findings);
    rcmf_cli_print_totals(printer, "; ", &totals);
}

static size_t cell_width(const rcmf_locus *locus)
{
    size_t width = 0;
    for (size_t i = 0; i < rcmf_locus_allele_count(locus); i++) {
        width +=
            (i > 0 ? strlen(between_alleles) : 0) + rcmf_cli_width(rcmf_locus_allele(locus, i));
    }
    return width;
}

static size_t column_width(const rcmf_sample *sample)
{
    size_t width = rcmf_cli_width(rcmf_sample_id(sample));
    for (size_t i = 0; i < rcmf_sample_locus_count(sample); i++) {
        const size_t cell = cell_width(rcmf_sample_locus(sample, i));
        width = cell > width ? cell : width;
    }
    return width;
}

/* Returns the width printed. */
static size_t print_cell(struct printer *out, const rcmf_locus *locus)
{
    if (locus == NULL) {
        rcmf_cli_print_in(out, STYLE_FAINT, "-");
        return 1;
    }
    for (size_t i = 0; i < rcmf_locus_allele_count(locus); i++) {
        rcmf_cli_print(out, "%s%s", i > 0 ? between_alleles : "", rcmf_locus_allele(locus, i));
    }
    return cell_width(locus);
}

/* Moves on from a cell of `taken` columns to the next column. */
static void pad(struct printer *out, size_t taken, size_t width)
{
    rcmf_cli_print(out, "%*s", (int)(GAP + (taken < width ? width - taken : 0)), "");
}

static void print_grid(struct printer *out, const struct grid *grid)
{
    size_t widths[GRID_COLUMNS + 1] = {LOCUS_WIDTH};
    const char *name = NULL;
    for (struct grid_cursor row = {0}; (name = rcmf_cli_next_row(grid, &row)) != NULL;) {
        widths[0] = rcmf_cli_width(name) > widths[0] ? rcmf_cli_width(name) : widths[0];
    }
    rcmf_cli_put(out, "\n");
    rcmf_cli_print_in(out, STYLE_STRONG, "Locus");
    size_t taken = strlen("Locus");
    for (size_t i = 0; i < grid->count; i++) {
        widths[i + 1] = column_width(grid->samples[i]);
        pad(out, taken, widths[i]);
        rcmf_cli_print_in(out, STYLE_STRONG, "%s", rcmf_sample_id(grid->samples[i]));
        taken = rcmf_cli_width(rcmf_sample_id(grid->samples[i]));
    }
    rcmf_cli_put(out, "\n");
    for (struct grid_cursor row = {0}; (name = rcmf_cli_next_row(grid, &row)) != NULL;) {
        rcmf_cli_print(out, "%s", name);
        taken = rcmf_cli_width(name);
        for (size_t i = 0; i < grid->count; i++) {
            pad(out, taken, widths[i]);
            taken = print_cell(out, rcmf_cli_find_locus(grid->samples[i], name));
        }
        rcmf_cli_put(out, "\n");
    }
}

static size_t page_width(const struct printer *out)
{
    struct winsize size = {0};
    const bool is_known =
        out->is_terminal && ioctl(fileno(out->stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return is_known ? size.ws_col : WIDTH_OFF_TERMINAL;
}

/* Each grid takes as many samples as fit across the page. */
static void print_profiles(struct printer *out, const rcmf_records *records)
{
    const size_t room = page_width(out);
    struct grid grid = {0};
    size_t width = LOCUS_WIDTH;
    for (size_t i = 0; i < rcmf_records_sample_count(records) && out->error == 0; i++) {
        const rcmf_sample *sample = rcmf_records_sample(records, i);
        if (rcmf_sample_locus_count(sample) == 0) {
            continue;
        }
        const size_t needed = GAP + column_width(sample);
        if (grid.count == GRID_COLUMNS || (grid.count > 0 && width + needed > room)) {
            print_grid(out, &grid);
            grid.count = 0;
            width = LOCUS_WIDTH;
        }
        grid.samples[grid.count++] = sample;
        width += needed;
    }
    if (grid.count > 0) {
        print_grid(out, &grid);
    }
}

static void print_samples_without_calls(struct printer *out, const rcmf_records *records)
{
    bool has_heading = false;
    for (size_t i = 0; i < rcmf_records_sample_count(records); i++) {
        const rcmf_sample *sample = rcmf_records_sample(records, i);
        if (rcmf_sample_locus_count(sample) > 0) {
            continue;
        }
        if (!has_heading) {
            rcmf_cli_print_in(out, STYLE_STRONG, "\nSamples without a call\n");
            has_heading = true;
        }
        rcmf_cli_print(out, "  %s\n", rcmf_sample_id(sample));
    }
}

static void print_bookings(struct printer *out, const rcmf_records *records)
{
    for (size_t i = 0; i < rcmf_records_booking_count(records); i++) {
        rcmf_cli_print_in(out, STYLE_STRONG, "\nBooking %zu\n", i + 1);
        for (rcmf_field field = RCMF_SPECIMENID; rcmf_field_tag(field) != NULL; field++) {
            const char *value = rcmf_booking_value(rcmf_records_booking(records, i), field);
            if (value != NULL) {
                rcmf_cli_print(out, "  %-*s%s\n", TAG_WIDTH, rcmf_field_tag(field), value);
            }
        }
    }
}

static void print_parts(struct printer *out, const rcmf_records *records)
{
    rcmf_cli_put(out, "\n");
    for (size_t column = 0; column < PART_COLUMNS; column++) {
        rcmf_cli_print_in(out, STYLE_STRONG, " %*s", PART_WIDTH, rcmf_cli_part_headings[column]);
    }
    rcmf_cli_put(out, "\n");
    for (size_t i = 0; i < rcmf_records_part_count(records); i++) {
        for (size_t column = 0; column < PART_COLUMNS; column++) {
            const int64_t value = rcmf_cli_part_value(records, i, column);
            if (value < 0) {
                rcmf_cli_print(out, " %*s", PART_WIDTH, "-");
            } else {
                rcmf_cli_print(out, " %*" PRId64, PART_WIDTH, value);
            }
        }
        rcmf_cli_put(out, "\n");
    }
}

void rcmf_cli_show_text(const struct showing *showing)
{
    struct printer *out = &showing->call->out;
    const rcmf_records *records = showing->records;
    if (!showing->is_refused) {
        rcmf_cli_print_in(out, STYLE_STRONG, "%s: ", showing->subject->path);
        rcmf_cli_print_contents(out, showing);
        rcmf_cli_put(out, "\n");
        if (rcmf_records_part_count(records) > 0) {
            print_parts(out, records);
        }
        print_profiles(out, records);
        print_samples_without_calls(out, records);
        print_bookings(out, records);
        rcmf_cli_put(out, rcmf_findings_count(showing->call->findings) > 0 ? "\n" : "");
    }
    rcmf_cli_print_findings(out, showing->call->findings);
}
