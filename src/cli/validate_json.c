#include "cli/validate.h"

static rcmf_status begin(struct validation *validation)
{
    validation->json = (struct json){&validation->call->out};
    rcmf_cli_json_open(&validation->json, NULL, '{');
    rcmf_cli_json_open(&validation->json, "files", '[');
    return RCMF_OK;
}

static rcmf_status add(struct validation *validation, const struct check *check)
{
    struct json *json = &validation->json;
    const rcmf_verdict *verdict = check->verdict;
    rcmf_cli_json_open(json, NULL, '{');
    rcmf_cli_json_text(json, "path", check->path->name);
    rcmf_cli_json_text(json, "format", verdict == NULL ? "unknown" : rcmf_verdict_format(verdict));
    rcmf_cli_json_bool(json, "valid", rcmf_cli_check_passed(check));
    if (verdict == NULL || rcmf_verdict_schema(verdict) == RCMF_SCHEMA_NONE) {
        rcmf_cli_json_text(json, "schema_valid", NULL);
    } else {
        rcmf_cli_json_bool(json, "schema_valid", rcmf_verdict_schema(verdict) == RCMF_SCHEMA_VALID);
    }
    rcmf_cli_json_bool(json, "provisional", verdict != NULL && rcmf_verdict_provisional(verdict));
    if (check->signature != SIGNATURE_UNCHECKED) {
        rcmf_cli_json_bool(json, "signature_valid", check->signature == SIGNATURE_GOOD);
    }
    rcmf_cli_json_number(json, "specimens",
                         verdict == NULL ? 0 : (int64_t)rcmf_verdict_specimens(verdict));
    if (verdict == NULL) {
        rcmf_cli_json_text(json, "failure", check->failure);
    }
    rcmf_cli_json_findings(json, check->findings);
    rcmf_cli_json_close(json, '}');
    return RCMF_OK;
}

static rcmf_status end(struct validation *validation)
{
    struct json *json = &validation->json;
    rcmf_cli_json_close(json, ']');
    rcmf_cli_json_open_row(json, "summary", '{');
    rcmf_cli_json_number(json, "files", (int64_t)validation->file_count);
    rcmf_cli_json_number(json, "valid", (int64_t)validation->valid);
    rcmf_cli_json_number(json, "invalid", (int64_t)validation->invalid);
    rcmf_cli_json_number(json, "unchecked", (int64_t)validation->unchecked);
    rcmf_cli_json_number(json, "specimens", (int64_t)validation->specimens);
    rcmf_cli_json_number(json, "errors", (int64_t)validation->totals.of[RCMF_ERROR]);
    rcmf_cli_json_number(json, "warnings", (int64_t)validation->totals.of[RCMF_WARNING]);
    rcmf_cli_json_number(json, "notes", (int64_t)validation->totals.of[RCMF_NOTE]);
    rcmf_cli_json_close(json, '}');
    rcmf_cli_json_close(json, '}');
    return RCMF_OK;
}

const struct validation_report rcmf_cli_validation_json = {begin, add, end};
