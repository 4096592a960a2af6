/* Finds the groups of columns that differ from their fellows, as after a slip in the header. */
#ifndef RCMF_FORMATS_TABLE_ODD_COLUMNS_H
#define RCMF_FORMATS_TABLE_ODD_COLUMNS_H

#include "formats/table/plan.h"

/*
 * In a transposed table, "S1" beside "S1.1" may be one sample's two alleles, and "S1" four times
 * may be two runs. Among samples of one column, an untitled one may be a sample that lost its name;
 * among samples of two, a pair of single columns may be one sample, misspelt once.
 */
void rcmf_plan_doubt_samples(struct plan *plan);

/*
 * In a wide table that gives its loci two columns, an unknown title beside a locus of one may be
 * that locus misspelt. To leave it out would make every heterozygote a homozygote.
 */
void rcmf_plan_doubt_loci(struct plan *plan, const struct catalog *catalog);

#endif
