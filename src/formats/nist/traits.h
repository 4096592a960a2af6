/* Digests of a name and a birth date, so that two records can be compared without keeping either.
 */
#ifndef RCMF_FORMATS_NIST_TRAITS_H
#define RCMF_FORMATS_NIST_TRAITS_H

#include "formats/nist/transaction.h"

/*
 * Case and punctuation do not count, and text with nothing else gives 0. A digest tells mistakes
 * apart but does not withstand guessing, so it is never shown, and is stored only sealed.
 */
uint64_t rcmf_trait_digest(const char *text);

/* From a Type-2 record: the first name in 2.018, and the first date in 2.022. */
void rcmf_nist_take_traits(const struct nist_record *person, rcmf_booking *booking);

/* Marks a booking whose e-mail's subject line is of another arrest or person than its body. */
void rcmf_nist_doubt_subject(struct document *document, rcmf_booking *booking,
                             struct nist_spot spot);

#endif
