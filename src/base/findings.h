/* The list of findings. Code that judges input adds to it through rules/report.h. */
#ifndef RCMF_BASE_FINDINGS_H
#define RCMF_BASE_FINDINGS_H

#include "base/map.h"
#include "rapidcmf.h"

struct rcmf_rule {
    const char *id;
    rcmf_severity severity;
    const char *source;
    const char *explanation;
};

/* What is not known is zero. */
struct place {
    const char *file;
    int64_t line;
    const char *specimen;
    const char *locus;
    size_t record;
    const char *field;
    bool has_offset;
    int64_t offset;
};

struct rcmf_finding {
    const rcmf_rule *rule;
    rcmf_severity severity;
    const char *message;
    struct place place;
    size_t repeats;
    size_t sequence; /* keeps sorting stable */
};

struct rcmf_findings {
    rcmf_finding *items;
    size_t count;
    size_t capacity;
    size_t totals[RCMF_ERROR + 1];
    struct arena arena;
    bool failed; /* a finding was lost for want of memory */

    bool folding;
    struct map tally_index;
    struct tally *tallies;
    size_t tally_capacity;
};

/* Copies the finding. A failure is remembered for rcmf_findings_status. */
void rcmf_findings_add(rcmf_findings *findings, const rcmf_finding *finding);
RCMF_MUST_CHECK rcmf_status rcmf_findings_status(const rcmf_findings *findings);

/*
 * Between these two, a finding that repeats a listed one's rule, locus and message is counted on
 * it once that message is listed 25 times or its rule 250. That leaves room for other faults, up
 * to 500 of one rule; any more are counted on the last.
 */
void rcmf_findings_begin_folding(rcmf_findings *findings);
void rcmf_findings_end_folding(rcmf_findings *findings);

/* Orders the findings from index `first` on by line, then by offset. */
void rcmf_findings_sort(rcmf_findings *findings, size_t first);

void rcmf_findings_release(rcmf_findings *findings);

#endif
