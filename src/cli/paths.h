/* The files that arguments name, with folders opened up. */
#ifndef RCMF_CLI_PATHS_H
#define RCMF_CLI_PATHS_H

#include "cli/command.h"

struct path {
    char *name;
    bool is_in_folder; /* found, rather than named */
};

struct paths {
    struct path *items;
    size_t count;
    size_t capacity;
};

/* Adds a file or "-", or the files below a folder in name order, without signatures. */
RCMF_MUST_CHECK rcmf_status rcmf_cli_add_paths(struct call *call, struct paths *paths,
                                               const char *argument);
void rcmf_cli_release_paths(struct paths *paths);

#endif
