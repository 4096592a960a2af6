/* Findings as text and as JSON. */
#ifndef RCMF_CLI_FINDINGS_H
#define RCMF_CLI_FINDINGS_H

#include "cli/json.h"

/* One line each: "file:line: error: specimen S1, locus TH01: message [rule-id]". */
void rcmf_cli_print_findings(struct printer *printer, const rcmf_findings *findings);

/* The member "findings" of the open object. */
void rcmf_cli_json_findings(struct json *json, const rcmf_findings *findings);

enum style rcmf_cli_severity_style(rcmf_severity severity);

/* How many findings there are of each severity, repeats included. */
struct totals {
    size_t of[RCMF_ERROR + 1];
};

void rcmf_cli_add_totals(struct totals *totals, const rcmf_findings *findings);

/* Prints `lead` and "2 errors, 1 warning", or nothing if there is no finding. */
void rcmf_cli_print_totals(struct printer *printer, const char *lead, const struct totals *totals);

#endif
