#include "cli/findings.h"

#include <inttypes.h>

enum style rcmf_cli_severity_style(rcmf_severity severity)
{
    return severity == RCMF_ERROR     ? STYLE_ERROR
           : severity == RCMF_WARNING ? STYLE_WARNING
                                      : STYLE_NOTE;
}

static void add_landmark(struct landmarks *landmarks, const char *kind, const char *name)
{
    if (name != NULL) {
        landmarks->kinds[landmarks->count] = kind;
        landmarks->names[landmarks->count++] = name;
    }
}

void rcmf_cli_find_landmarks(struct landmarks *landmarks, const rcmf_finding *finding)
{
    const size_t record = rcmf_finding_record(finding);
    const int64_t offset = rcmf_finding_offset(finding);
    landmarks->count = 0;
    (void)snprintf(landmarks->record, sizeof landmarks->record, "%zu", record);
    (void)snprintf(landmarks->offset, sizeof landmarks->offset, "%" PRId64, offset);
    add_landmark(landmarks, "record", record > 0 ? landmarks->record : NULL);
    add_landmark(landmarks, "field", rcmf_finding_field(finding));
    add_landmark(landmarks, "offset", offset >= 0 ? landmarks->offset : NULL);
    add_landmark(landmarks, "specimen", rcmf_finding_specimen(finding));
    add_landmark(landmarks, "locus", rcmf_finding_locus(finding));
}

void rcmf_cli_print_finding(struct printer *printer, const rcmf_finding *finding)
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
    struct landmarks landmarks;
    rcmf_cli_find_landmarks(&landmarks, finding);
    for (size_t i = 0; i < landmarks.count; i++) {
        rcmf_cli_print(printer, "%s %s%s", landmarks.kinds[i], landmarks.names[i],
                       i + 1 < landmarks.count ? ", " : ": ");
    }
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
        rcmf_cli_print_finding(printer, rcmf_findings_get(findings, i));
    }
}

static void json_text_if_known(struct json *json, const char *key, const char *text)
{
    if (text != NULL) {
        rcmf_cli_json_text(json, key, text);
    }
}

static void json_if_positive(struct json *json, const char *key, int64_t number)
{
    rcmf_cli_json_if_known(json, key, number > 0 ? number : -1);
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
        json_if_positive(json, "line", rcmf_finding_line(finding));
        json_text_if_known(json, "specimen", rcmf_finding_specimen(finding));
        json_text_if_known(json, "locus", rcmf_finding_locus(finding));
        json_if_positive(json, "record", (int64_t)rcmf_finding_record(finding));
        json_text_if_known(json, "field", rcmf_finding_field(finding));
        rcmf_cli_json_if_known(json, "offset", rcmf_finding_offset(finding));
        json_if_positive(json, "repeats", (int64_t)rcmf_finding_repeats(finding));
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

void rcmf_cli_explain_strict(struct call *call, const struct totals *totals)
{
    if (rcmf_cli_has(call, "strict") && totals->of[RCMF_ERROR] == 0 &&
        totals->of[RCMF_WARNING] > 0) {
        rcmf_cli_put(&call->out, "With --strict, a warning makes the exit code 1.\n");
    }
}
