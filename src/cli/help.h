/* --help, from the table of commands. */
#ifndef RCMF_CLI_HELP_H
#define RCMF_CLI_HELP_H

#include "cli/command.h"

void rcmf_cli_print_overview(struct printer *printer);
void rcmf_cli_print_usage(struct printer *printer, const struct command *command);
void rcmf_cli_print_help(struct printer *printer, const struct command *command);

#endif
