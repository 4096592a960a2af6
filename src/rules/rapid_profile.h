/* The rules on a Rapid specimen's loci and alleles. */
#ifndef RCMF_RULES_RAPID_PROFILE_H
#define RCMF_RULES_RAPID_PROFILE_H

#include "rules/report.h"

enum {
    MOST_RAPID_ALLELES = 3
};

void rcmf_check_rapid_profile(const struct report *report, const rcmf_sample *sample);

/* False for a call that is empty or too long, which the checks of a locus or profile pass over. */
bool rcmf_schema_takes_allele(const struct allele *allele);

/* Reports a value that is no allele of this locus, or is not spelled as CODIS spells it. */
bool rcmf_check_allele(const struct report *report, const struct place *place,
                       const struct marker *marker, const struct allele *allele);

/* Each allele's value. `ladder` may be empty. */
void rcmf_check_allele_values(const struct report *report, const struct place *place,
                              const rcmf_locus *locus, struct allele_set ladder);

/* Reports repeated and unsorted alleles. True if each is an allele, and no two are alike. */
bool rcmf_check_allele_order(const struct report *report, const struct place *place,
                             const rcmf_locus *locus);

/* How many core loci the sample has. */
size_t rcmf_count_core_loci(const rcmf_sample *sample);

#endif
