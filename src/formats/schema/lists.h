/* The part of a check that judges names against the schema's lists: loci, kits and categories. */
#ifndef RCMF_FORMATS_SCHEMA_LISTS_H
#define RCMF_FORMATS_SCHEMA_LISTS_H

#include "formats/schema/check.h"

/* `value` is NUL-terminated. */
RCMF_MUST_CHECK rcmf_status rcmf_check_listed(struct check *check,
                                              const struct declaration *declaration,
                                              struct span value, int64_t line);

/* At the end of a file: says so if it fails only for want of the other edition's lists. */
RCMF_MUST_CHECK rcmf_status rcmf_check_other_edition(struct check *check);

/* How the list, or the site's addition to it, spells the value; NULL if neither has it. */
const char *rcmf_list_spelling(const struct value_type *type, const char *value,
                               struct known_name known);

#endif
