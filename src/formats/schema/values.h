/* The part of a check that judges the text of an element or attribute. */
#ifndef RCMF_FORMATS_SCHEMA_VALUES_H
#define RCMF_FORMATS_SCHEMA_VALUES_H

#include "formats/schema/check.h"

/* `value` is NUL-terminated. */
RCMF_MUST_CHECK rcmf_status rcmf_check_value(struct check *check,
                                             const struct declaration *declaration,
                                             struct span value, int64_t line);

#endif
