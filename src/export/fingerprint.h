/* The texts by whose keyed digests the ledger knows a specimen. They are a stored format. */
#ifndef RCMF_EXPORT_FINGERPRINT_H
#define RCMF_EXPORT_FINGERPRINT_H

#include "base/bytes.h"
#include "model/document.h"

/*
 * "TAG=value\n" for each booking field but the swab ID, then "LOCUS=9,9.3\n" for each locus in the
 * byte order of their names. Kit and batch are no part of it.
 */
void rcmf_describe_content(const rcmf_sample *sample, rcmf_bytes *text);

/*
 * The same lines for the 13 original CODIS loci if all were called, so that the text is the same
 * across kits; otherwise for every autosomal locus.
 */
void rcmf_describe_profile(const rcmf_sample *sample, rcmf_bytes *text);

#endif
