/* Files that people hand us by mistake. */
#ifndef RCMF_FORMATS_FOREIGN_H
#define RCMF_FORMATS_FOREIGN_H

#include "base/text.h"

/* What a file that starts so is, and what to give instead; NULL if it is none of those. */
const char *rcmf_describe_foreign(struct span head);

#endif
