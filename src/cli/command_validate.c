#include "cli/command.h"
#include "cli/findings.h"

static rcmf_status check(struct call *call, struct json *json, const char *path)
{
    rcmf_input *input = NULL;
    rcmf_findings *findings = NULL;
    rcmf_verdict *verdict = NULL;
    TRY(rcmf_cli_input(call, path, &input));
    rcmf_status status = rcmf_findings_new(&findings);
    if (status == RCMF_OK) {
        status = rcmf_validate(call->context, input, findings, &verdict);
    }
    if (status == RCMF_OK) {
        rcmf_cli_json_open(json, NULL, '{');
        rcmf_cli_json_text(json, "path", path);
        rcmf_cli_json_text(json, "format", rcmf_verdict_format(verdict));
        rcmf_cli_json_bool(json, "valid", rcmf_verdict_valid(verdict));
        if (rcmf_verdict_schema(verdict) == RCMF_SCHEMA_NONE) {
            rcmf_cli_json_text(json, "schema_valid", NULL);
        } else {
            rcmf_cli_json_bool(json, "schema_valid",
                               rcmf_verdict_schema(verdict) == RCMF_SCHEMA_VALID);
        }
        rcmf_cli_json_bool(json, "provisional", rcmf_verdict_provisional(verdict));
        rcmf_cli_json_number(json, "specimens", (int64_t)rcmf_verdict_specimens(verdict));
        rcmf_cli_json_findings(json, findings);
        rcmf_cli_json_close(json, '}');
        rcmf_cli_raise_for(call, findings);
    }
    rcmf_verdict_free(verdict);
    rcmf_findings_free(findings);
    rcmf_input_free(input);
    return status;
}

static rcmf_status run(struct call *call)
{
    struct json json = {&call->out};
    rcmf_cli_json_open(&json, NULL, '{');
    rcmf_cli_json_open(&json, "files", '[');
    for (size_t i = 0; i < call->operand_count; i++) {
        TRY(check(call, &json, call->operands[i]));
    }
    rcmf_cli_json_close(&json, ']');
    rcmf_cli_json_close(&json, '}');
    return RCMF_OK;
}

const struct command rcmf_command_validate = {
    .name = "validate",
    .summary = "check CMF files and ANSI/NIST transactions",
    .operands = "PATH...",
    .options =
        (const struct command_option[]){
            OPTION_SITE_OPTIONAL,
            OPTION_FORMAT("json"),
            {"strict", NULL, "exit with 1 on a warning too"},
            {"rapid-revision", "N", "the revision", "16|17", "validate.rapid_revision"},
            {"cmf32-lists", "LISTS", "the lists", "2017|rev9", "validate.cmf32_lists"},
            {0}},
    .run = run,
};
