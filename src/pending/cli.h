#ifndef RAPIDCMF_PENDING_CLI_H
#define RAPIDCMF_PENDING_CLI_H

#include "rapidcmf.h"

/* The CODIS name of the locus that `name` spells, as "Penta D" for "PENTA-D", or NULL. */
RCMF_API const char *rcmf_context_locus_name(const rcmf_context *context, const char *name);

#endif
