/* Findings as text and as JSON. */
#ifndef RCMF_CLI_FINDINGS_H
#define RCMF_CLI_FINDINGS_H

#include "cli/command.h"
#include "cli/json.h"

/* One line each: "file:line: error: specimen S1, locus TH01: message [rule-id]". */
void rcmf_cli_print_finding(struct printer *printer, const rcmf_finding *finding);
void rcmf_cli_print_findings(struct printer *printer, const rcmf_findings *findings);

/* The member "findings" of the open object. */
void rcmf_cli_json_findings(struct json *json, const rcmf_findings *findings);

enum style rcmf_cli_severity_style(rcmf_severity severity);

enum {
    MOST_LANDMARKS = 5,
    NUMBER_SIZE = 24
};

/* What a finding's place has beside file and line, such as "locus" and "TH01". */
struct landmarks {
    const char *kinds[MOST_LANDMARKS];
    const char *names[MOST_LANDMARKS];
    size_t count;
    char record[NUMBER_SIZE];
    char offset[NUMBER_SIZE];
};

void rcmf_cli_find_landmarks(struct landmarks *landmarks, const rcmf_finding *finding);

/* How many findings there are of each severity, repeats included. */
struct totals {
    size_t of[RCMF_ERROR + 1];
};

void rcmf_cli_add_totals(struct totals *totals, const rcmf_findings *findings);

/* Prints `lead` and "2 errors, 1 warning", or nothing if there is no finding. */
void rcmf_cli_print_totals(struct printer *printer, const char *lead, const struct totals *totals);

/* Says so in a text report if it is only --strict that makes these findings a failure. */
void rcmf_cli_explain_strict(struct call *call, const struct totals *totals);

#endif
