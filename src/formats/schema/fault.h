/* How the parts of a check word and raise their findings. */
#ifndef RCMF_FORMATS_SCHEMA_FAULT_H
#define RCMF_FORMATS_SCHEMA_FAULT_H

#include "formats/schema/check.h"

/* Something that the published schema refuses. */
void rcmf_check_fault(struct check *check, enum rule rule, int64_t line, const char *format, ...)
    PRINTF_LIKE(4, 5);

enum {
    EXCERPT_SIZE = 64
};

/* The start of the text, for a message. Returns `excerpt`. */
const char *rcmf_excerpt(struct span text, char excerpt[EXCERPT_SIZE]);

#endif
