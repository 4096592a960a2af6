/* The reports of `show`. */
#ifndef RCMF_CLI_SHOW_H
#define RCMF_CLI_SHOW_H

#include "cli/command.h"

void rcmf_cli_show_json(struct printer *out, const rcmf_records *records,
                        const rcmf_findings *findings);

#endif
