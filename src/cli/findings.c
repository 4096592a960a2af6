#include "cli/findings.h"

#include <inttypes.h>

enum style rcmf_cli_severity_style(rcmf_severity severity)
{
    return severity == RCMF_ERROR     ? STYLE_ERROR
           : severity == RCMF_WARNING ? STYLE_WARNING
                                      : STYLE_NOTE;
}

static void print_subject(struct printer *printer, const rcmf_finding *finding)
{
    const char *separator = "";
    if (rcmf_finding_record(finding) > 0) {
        rcmf_cli_print(printer, "record %zu", rcmf_finding_record(finding));
        separator = ", ";
    }
    if (rcmf_finding_field(finding) != NULL) {
        rcmf_cli_print(printer, "%sfield %s", separator, rcmf_finding_field(finding));
        separator = ", ";
    }
    if (rcmf_finding_offset(finding) >= 0) {
        rcmf_cli_print(printer, "%soffset %" PRId64, separator, rcmf_finding_offset(finding));
        separator = ", ";
    }
    if (rcmf_finding_specimen(finding) != NULL) {
        rcmf_cli_print(printer, "%sspecimen %s", separator, rcmf_finding_specimen(finding));
        separator = ", ";
    }
    if (rcmf_finding_locus(finding) != NULL) {
        rcmf_cli_print(printer, "%slocus %s", separator, rcmf_finding_locus(finding));
        separator = ", ";
    }
    rcmf_cli_put(printer, separator[0] == '\0' ? "" : ": ");
}

static void print_finding(struct printer *printer, const rcmf_finding *finding)
{
    const char *file = rcmf_finding_file(finding);
    const rcmf_severity severity = rcmf_finding_severity(finding);
    if (file != NULL && rcmf_finding_line(finding) > 0) {
        rcmf_cli_print_in(printer, STYLE_STRONG, "%s:%" PRId64 ": ", file,
                          rcmf_finding_line(finding));
    } else {
        rcmf_cli_print_in(printer, STYLE_STRONG, "%s: ", file != NULL ? file : "rapidcmf");
    }
    rcmf_cli_print_in(printer, rcmf_cli_severity_style(severity),
                      "%s: ", rcmf_severity_name(severity));
    print_subject(printer, finding);
    rcmf_cli_print(printer, "%s ", rcmf_finding_message(finding));
    if (rcmf_finding_repeats(finding) > 0) {
        rcmf_cli_print(printer, "(and %zu more like it) ", rcmf_finding_repeats(finding));
    }
    rcmf_cli_print_in(printer, STYLE_FAINT, "[%s]", rcmf_rule_id(rcmf_finding_rule(finding)));
    rcmf_cli_put(printer, "\n");
}

void rcmf_cli_print_findings(struct printer *printer, const rcmf_findings *findings)
{
    for (size_t i = 0; i < rcmf_findings_count(findings); i++) {
        print_finding(printer, rcmf_findings_get(findings, i));
    }
}

static void json_text_if_known(struct json *json, const char *key, const char *text)
{
    if (text != NULL) {
        rcmf_cli_json_text(json, key, text);
    }
}

static void json_number_from(struct json *json, const char *key, int64_t number, int64_t least)
{
    if (number >= least) {
        rcmf_cli_json_number(json, key, number);
    }
}

void rcmf_cli_json_findings(struct json *json, const rcmf_findings *findings)
{
    rcmf_cli_json_open(json, "findings", '[');
    for (size_t i = 0; i < rcmf_findings_count(findings); i++) {
        const rcmf_finding *finding = rcmf_findings_get(findings, i);
        rcmf_cli_json_open_row(json, NULL, '{');
        rcmf_cli_json_text(json, "rule", rcmf_rule_id(rcmf_finding_rule(finding)));
        rcmf_cli_json_text(json, "severity", rcmf_severity_name(rcmf_finding_severity(finding)));
        rcmf_cli_json_text(json, "message", rcmf_finding_message(finding));
        json_text_if_known(json, "file", rcmf_finding_file(finding));
        json_number_from(json, "line", rcmf_finding_line(finding), 1);
        json_text_if_known(json, "specimen", rcmf_finding_specimen(finding));
        json_text_if_known(json, "locus", rcmf_finding_locus(finding));
        json_number_from(json, "record", (int64_t)rcmf_finding_record(finding), 1);
        json_text_if_known(json, "field", rcmf_finding_field(finding));
        json_number_from(json, "offset", rcmf_finding_offset(finding), 0);
        json_number_from(json, "repeats", (int64_t)rcmf_finding_repeats(finding), 1);
        rcmf_cli_json_close(json, '}');
    }
    rcmf_cli_json_close(json, ']');
}

void rcmf_cli_add_totals(struct totals *totals, const rcmf_findings *findings)
{
    for (int severity = RCMF_NOTE; severity <= RCMF_ERROR; severity++) {
        totals->of[severity] += rcmf_findings_total(findings, (rcmf_severity)severity);
    }
}

void rcmf_cli_print_totals(struct printer *printer, const char *lead, const struct totals *totals)
{
    for (int severity = RCMF_ERROR; severity >= RCMF_NOTE; severity--) {
        if (totals->of[severity] > 0) {
            rcmf_cli_put(printer, lead);
            rcmf_cli_print_count(printer, totals->of[severity],
                                 rcmf_severity_name((rcmf_severity)severity));
            lead = ", ";
        }
    }
}
