/* Finds the name that a mistyped word was meant to be. */
#ifndef RCMF_CLI_NEAREST_H
#define RCMF_CLI_NEAREST_H

#include <stddef.h>

/* Set `word` and `size`, then consider each name. `best` stays NULL if none is near. */
struct nearest {
    const char *word;
    size_t size;
    const char *best;
    size_t distance;
};

void rcmf_cli_consider(struct nearest *nearest, const char *name);

#endif
