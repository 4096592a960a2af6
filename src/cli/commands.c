/* The table of commands. */
#include "cli/command.h"
#include "cli/nearest.h"

#include <string.h>

static const struct command *const commands[] = {
#define COMMAND(name) &rcmf_command_##name,
#include "cli/commands.def"
#undef COMMAND
};

const struct command *rcmf_cli_command_at(size_t index)
{
    return index < COUNT_OF(commands) ? commands[index] : NULL;
}

const struct command *rcmf_cli_find_command(struct call *call, const char *name)
{
    struct nearest nearest = {.word = name, .size = strlen(name)};
    const struct command *command = NULL;
    for (size_t i = 0; (command = rcmf_cli_command_at(i)) != NULL; i++) {
        if (strcmp(command->name, name) == 0) {
            return command;
        }
        rcmf_cli_consider(&nearest, command->name);
    }
    if (nearest.best != NULL) {
        rcmf_cli_fail(call, RCMF_BAD_CALL, "unknown command \"%s\"; did you mean \"%s\"?", name,
                      nearest.best);
    } else {
        rcmf_cli_fail(call, RCMF_BAD_CALL, "unknown command \"%s\"; \"rapidcmf --help\" lists them",
                      name);
    }
    return NULL;
}
