/* Reads a command's arguments by its definition. */
#ifndef RCMF_CLI_ARGUMENTS_H
#define RCMF_CLI_ARGUMENTS_H

#include "cli/command.h"

/* `words` are what follows the command's name, up to a NULL. The call borrows them. */
RCMF_MUST_CHECK rcmf_status rcmf_cli_parse(struct call *call, char *const *words);

/* Whether --help or -h comes before any "--". */
bool rcmf_cli_asks_for_help(char *const *words);

/* The command's option at `index`; NULL at the end. */
const struct command_option *rcmf_cli_option_of(const struct command *command, size_t index);

#endif
