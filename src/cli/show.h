/* The reports of `show`. The findings are the call's. */
#ifndef RCMF_CLI_SHOW_H
#define RCMF_CLI_SHOW_H

#include "cli/command.h"
#include "cli/subject.h"

struct showing {
    struct call *call;
    const struct subject *subject;
    const rcmf_records *records;
    bool is_refused;
};

void rcmf_cli_show_text(const struct showing *showing);
void rcmf_cli_show_json(const struct showing *showing);
RCMF_MUST_CHECK rcmf_status rcmf_cli_show_html(const struct showing *showing);

/* "cmf-3.2, 2 samples; 1 warning", in words that are safe in HTML too. */
void rcmf_cli_print_contents(struct printer *printer, const struct showing *showing);

/* The columns of the table of ANSI/NIST records, and a record's value in one; -1 if unknown. */
enum {
    PART_COLUMNS = 5
};
extern const char *const rcmf_cli_part_headings[PART_COLUMNS];
int64_t rcmf_cli_part_value(const rcmf_records *records, size_t index, size_t column);

#endif
