/* The types of transaction in 1.004, and which of them are bookings. */
#ifndef RCMF_FORMATS_NIST_KINDS_H
#define RCMF_FORMATS_NIST_KINDS_H

#include "formats/nist/profile.h"

/* Whether the FBI's XML schema lists this type. */
bool rcmf_nist_is_fbi_type(const char *type);

/*
 * For a transaction that is given as a booking, with its type folded. Refuses one that is known to
 * be none, and warns of a type that is not known. `mapping` is the profile's for it, or NULL.
 */
RCMF_MUST_CHECK rcmf_status rcmf_nist_require_arrest(struct nist_transaction *transaction,
                                                     const char *type, const struct node *mapping);

#endif
