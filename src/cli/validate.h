/* The reports of `validate`. Each is given the files' results one by one. */
#ifndef RCMF_CLI_VALIDATE_H
#define RCMF_CLI_VALIDATE_H

#include "cli/checks.h"
#include "cli/findings.h"

struct validation {
    struct call *call;
    size_t file_count;
    size_t valid;
    size_t invalid;
    size_t unchecked; /* files that could not be read */
    size_t specimens;
    struct totals totals;

    struct json json;
    struct buffer index;    /* the page's list of files */
    struct buffer sections; /* and its details */
};

struct validation_report {
    rcmf_status (*begin)(struct validation *validation); /* or NULL */
    /* The counts include the file. */
    rcmf_status (*add)(struct validation *validation, const struct check *check);
    rcmf_status (*end)(struct validation *validation);
};

extern const struct validation_report rcmf_cli_validation_text;
extern const struct validation_report rcmf_cli_validation_json;
extern const struct validation_report rcmf_cli_validation_html;

/* "valid", "invalid" or "not checked". */
const char *rcmf_cli_verdict_word(const struct check *check);

/* "rapid, 2 specimens, 1 warning", in words that are safe in HTML too. */
void rcmf_cli_print_verdict_facts(struct printer *printer, const struct check *check);

/* "3 files: 2 valid, 1 invalid; 40 specimens; 1 error", likewise. */
void rcmf_cli_print_validation_summary(struct printer *printer,
                                       const struct validation *validation);

#endif
