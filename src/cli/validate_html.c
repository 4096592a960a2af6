/* The page of `validate`. Its verdict comes first but is known last, so the rest is held back. */
#include "cli/html.h"
#include "cli/validate.h"

enum {
    LARGEST_FOR_GRID = 32 * 1024 * 1024, /* the grid needs the file's records in memory */
    SECTIONS_BUDGET = 4 * 1024 * 1024,
    MOST_WITH_CLEAN_SECTIONS = 20 /* among more files, one without findings gets only its row */
};

static const char *tone_of(const struct check *check)
{
    return rcmf_cli_check_passed(check) ? "good" : "error";
}

static size_t number_of_latest(const struct validation *validation)
{
    return validation->valid + validation->invalid + validation->unchecked;
}

static rcmf_status begin(struct validation *validation)
{
    return rcmf_cli_open_buffer(&validation->index) && rcmf_cli_open_buffer(&validation->sections)
               ? RCMF_OK
               : RCMF_NO_MEMORY;
}

/* A file that the reader refuses has no grid, and the verdict already says why. */
static rcmf_status read_records(rcmf_context *context, const struct check *check,
                                rcmf_records **records)
{
    rcmf_findings *ignored = NULL;
    TRY(rcmf_records_new(context, records));
    TRY(rcmf_findings_new(&ignored));
    const rcmf_status status =
        rcmf_records_read(*records, check->subject.input, RCMF_ROLE_CALLS, ignored);
    rcmf_findings_free(ignored);
    return status == RCMF_BAD_INPUT ? RCMF_OK : status;
}

static rcmf_status put_details(struct printer *page, rcmf_context *context,
                               const struct check *check)
{
    const bool has_specimens = rcmf_verdict_specimens(check->verdict) > 0;
    const bool is_too_large = check->subject.size > LARGEST_FOR_GRID;
    struct listing listing;
    rcmf_cli_select_findings(&listing, check->findings);
    TRY(rcmf_cli_html_findings(page, &listing, context, check->subject.input,
                               rcmf_verdict_format(check->verdict)));
    if (!has_specimens) {
        return RCMF_OK;
    }
    if (is_too_large) {
        rcmf_cli_html_aside(page, "The file is too large for a profile grid; \"rapidcmf show\" "
                                  "prints its profiles.");
        return RCMF_OK;
    }
    rcmf_records *records = NULL;
    const rcmf_status status = read_records(context, check, &records);
    if (status == RCMF_OK && rcmf_records_sample_count(records) == 0) {
        rcmf_cli_html_aside(page, "The profiles cannot be shown until the errors are corrected.");
    } else if (status == RCMF_OK) {
        rcmf_cli_html_grid(page, context, records, &listing);
    }
    rcmf_records_free(records);
    return status;
}

static rcmf_status put_section(struct validation *validation, const struct check *check)
{
    struct printer *page = &validation->sections.printer;
    rcmf_cli_print(page, "<section id=\"file-%zu\">\n", number_of_latest(validation));
    rcmf_cli_html_open_banner(page, tone_of(check), rcmf_cli_verdict_word(check),
                              check->path->name);
    rcmf_cli_print_verdict_facts(page, check);
    rcmf_cli_html_close_banner(page);
    if (check->verdict == NULL) {
        rcmf_cli_html_aside(page, check->failure);
    } else {
        TRY(put_details(page, validation->call->context, check));
    }
    rcmf_cli_put(page, "</section>\n");
    return RCMF_OK;
}

static void put_row(struct validation *validation, const struct check *check, bool has_section)
{
    struct printer *page = &validation->index.printer;
    rcmf_cli_print(page, "<tr><td><span class=\"badge %s\">%s</span></td><td class=\"name\">",
                   tone_of(check), rcmf_cli_verdict_word(check));
    if (has_section) {
        rcmf_cli_print(page, "<a href=\"#file-%zu\">", number_of_latest(validation));
    }
    rcmf_cli_html_text(page, check->path->name);
    rcmf_cli_put(page, has_section ? "</a></td><td>" : "</td><td>");
    rcmf_cli_print_verdict_facts(page, check);
    rcmf_cli_put(page, "</td></tr>\n");
}

static bool is_full(struct validation *validation)
{
    return !rcmf_cli_flush(&validation->sections.printer) ||
           validation->sections.size > SECTIONS_BUDGET;
}

static rcmf_status add(struct validation *validation, const struct check *check)
{
    const bool has_section =
        !is_full(validation) &&
        (validation->file_count <= MOST_WITH_CLEAN_SECTIONS || !rcmf_cli_check_passed(check) ||
         rcmf_findings_total(check->findings, RCMF_WARNING) > 0);
    if (validation->file_count == 1) {
        rcmf_cli_html_begin(&validation->call->out, "Validation report", check->path->name);
    }
    put_row(validation, check, has_section);
    return has_section ? put_section(validation, check) : RCMF_OK;
}

static void put_overview(struct printer *page, struct validation *validation)
{
    const bool are_all_valid = validation->valid == validation->file_count;
    rcmf_cli_html_begin(page, "Validation report", NULL);
    rcmf_cli_html_open_banner(page, are_all_valid ? "good" : "error",
                              are_all_valid ? "all valid" : "not all valid", NULL);
    rcmf_cli_print_validation_summary(page, validation);
    rcmf_cli_html_close_banner(page);
    rcmf_cli_put(page, "<table class=\"files\">\n<thead><tr><th>Verdict</th><th>File</th>"
                       "<th>Details</th></tr></thead>\n");
    rcmf_cli_write(page, validation->index.data, validation->index.size);
    rcmf_cli_put(page, "</table>\n");
    if (is_full(validation)) {
        rcmf_cli_html_aside(page, "The page has no room for the details of every file. Validate a "
                                  "file alone to see them.");
    }
}

static rcmf_status end(struct validation *validation)
{
    struct printer *page = &validation->call->out;
    if (!rcmf_cli_flush(&validation->index.printer) ||
        !rcmf_cli_flush(&validation->sections.printer)) {
        return RCMF_NO_MEMORY;
    }
    if (validation->file_count > 1) {
        put_overview(page, validation);
    }
    rcmf_cli_write(page, validation->sections.data, validation->sections.size);
    rcmf_cli_html_end(page);
    return RCMF_OK;
}

const struct validation_report rcmf_cli_validation_html = {begin, add, end};
