#include "cli/validate.h"

#include <string.h>

const char *rcmf_cli_verdict_word(const struct check *check)
{
    return check->verdict == NULL         ? "not checked"
           : rcmf_cli_check_passed(check) ? "valid"
                                          : "invalid";
}

static void print_format_facts(struct printer *printer, const struct check *check)
{
    const rcmf_verdict *verdict = check->verdict;
    const rcmf_schema_result schema = rcmf_verdict_schema(verdict);
    rcmf_cli_print(printer, "%s, ", rcmf_verdict_format(verdict));
    rcmf_cli_print_count(printer, rcmf_verdict_specimens(verdict), "specimen");
    if (!rcmf_cli_check_passed(check) && schema != RCMF_SCHEMA_NONE) {
        rcmf_cli_put(printer,
                     schema == RCMF_SCHEMA_VALID ? ", passes the schema" : ", fails the schema");
    } else if (schema == RCMF_SCHEMA_INVALID) {
        rcmf_cli_put(printer, ", fails the published schema without the site's additions");
    }
}

void rcmf_cli_print_verdict_facts(struct printer *printer, const struct check *check)
{
    if (check->verdict == NULL) {
        rcmf_cli_put(printer, "the file could not be read");
        return;
    }
    if (strcmp(rcmf_verdict_format(check->verdict), "unknown") == 0) {
        rcmf_cli_put(printer, "unknown format");
    } else {
        print_format_facts(printer, check);
    }
    if (check->signature != SIGNATURE_UNCHECKED) {
        rcmf_cli_put(printer, check->signature == SIGNATURE_GOOD ? ", good signature"
                                                                 : ", no good signature");
    }
    struct totals totals = {0};
    rcmf_cli_add_totals(&totals, check->findings);
    rcmf_cli_print_totals(printer, "; ", &totals);
    if (rcmf_verdict_provisional(check->verdict)) {
        rcmf_cli_put(printer, "; provisional, as the format's specification is not available");
    }
}

void rcmf_cli_print_validation_summary(struct printer *printer, const struct validation *validation)
{
    rcmf_cli_print_count(printer, validation->file_count, "file");
    rcmf_cli_print(printer, ": %zu valid, %zu invalid", validation->valid, validation->invalid);
    if (validation->unchecked > 0) {
        rcmf_cli_print(printer, ", %zu not checked", validation->unchecked);
    }
    rcmf_cli_put(printer, "; ");
    rcmf_cli_print_count(printer, validation->specimens, "specimen");
    rcmf_cli_print_totals(printer, "; ", &validation->totals);
}

static rcmf_status add(struct validation *validation, const struct check *check)
{
    struct printer *out = &validation->call->out;
    rcmf_cli_print_findings(out, check->findings);
    rcmf_cli_print_in(out, STYLE_STRONG, "%s: ", check->path->name);
    rcmf_cli_print_in(out, rcmf_cli_check_passed(check) ? STYLE_GOOD : STYLE_ERROR, "%s",
                      rcmf_cli_verdict_word(check));
    rcmf_cli_put(out, " (");
    rcmf_cli_print_verdict_facts(out, check);
    rcmf_cli_put(out, ")\n");
    return RCMF_OK;
}

static rcmf_status end(struct validation *validation)
{
    struct call *call = validation->call;
    if (validation->file_count > 1) {
        rcmf_cli_put(&call->out, "\n");
        rcmf_cli_print_validation_summary(&call->out, validation);
        rcmf_cli_put(&call->out, "\n");
    }
    rcmf_cli_explain_strict(call, &validation->totals);
    return RCMF_OK;
}

const struct validation_report rcmf_cli_validation_text = {.add = add, .end = end};
