/* The two encodings. Each fills the transaction, whose first record is then its Type-1. */
#ifndef RCMF_FORMATS_NIST_PARSE_H
#define RCMF_FORMATS_NIST_PARSE_H

#include "formats/nist/profile.h"

/* Both also choose the transaction's profile. */
RCMF_MUST_CHECK rcmf_status rcmf_nist_parse_traditional(struct nist_transaction *transaction,
                                                        const struct nist_profiles *profiles);
RCMF_MUST_CHECK rcmf_status rcmf_nist_parse_xml(struct nist_transaction *transaction,
                                                const struct nist_profiles *profiles);

#endif
