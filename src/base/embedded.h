/* Data files that the build puts into the library, by their paths in the source tree. */
#ifndef RCMF_BASE_EMBEDDED_H
#define RCMF_BASE_EMBEDDED_H

#include <stddef.h>

struct embedded_file {
    const char *path;          /* such as "kits/flexplex27.yaml" */
    const unsigned char *data; /* followed by a NUL */
    size_t size;
};

/* The file at `index` in the build's order, or NULL past the last. */
const struct embedded_file *rcmf_embedded_at(size_t index);
const struct embedded_file *rcmf_embedded_find(const char *path);

#endif
