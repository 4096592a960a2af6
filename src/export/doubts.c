/* Remarks that only warn in reading, but that an operator must see before the record goes out. */
#include "export/job.h"

static const struct doubt {
    enum rule remark;
    enum rule hold;
    const char *reason;
} doubts[] = {
    {RULE_TABLE_SHORT_ROW, RULE_CALLS_SHIFTED,
     "a cell that is missing from this short row would have moved the calls after it"},
    {RULE_TYPE18_DONOR, RULE_DONOR_IN_DOUBT,
     "the calls file does not give this as the profile of its subject"},
    {RULE_TYPE18_SAMPLE, RULE_CALLS_IN_DOUBT,
     "the calls file marks this sample as commingled, or as one that could not be processed"},
    {RULE_LOCUS_PARTIAL, RULE_CALLS_IN_DOUBT, "a partial locus would go out as a whole genotype"},
    {RULE_LIVESCAN_SUBJECT, RULE_PERSON_DIFFERS,
     "the e-mail's subject line is of another person than its body"},
};

static bool review_first(const rcmf_export *job, struct candidate *candidate,
                         const struct doubt *doubt, const struct remarks *remarks)
{
    for (const struct remark *at = remarks->first; at != NULL; at = at->next) {
        if (at->rule == rcmf_rule_at(doubt->remark)) {
            struct place place = at->place;
            place.specimen = rcmf_sample_specimen_id(&candidate->sample);
            rcmf_job_review(job, candidate, doubt->hold, &place, "%s", doubt->reason);
            return true;
        }
    }
    return false;
}

/* It goes by the remarks, not the findings, so a site that silences the warning keeps the hold. */
void rcmf_job_check_doubts(const rcmf_export *job, struct candidate *candidate)
{
    for (const struct doubt *doubt = doubts; doubt < doubts + COUNT_OF(doubts); doubt++) {
        bool is_found = false;
        for (const struct run_link *run = candidate->runs; run != NULL && !is_found;
             run = run->next) {
            is_found = review_first(job, candidate, doubt, &run->sample->remarks);
        }
        for (const struct booking_link *link = candidate->bookings; link != NULL && !is_found;
             link = link->next) {
            is_found = review_first(job, candidate, doubt, &link->booking->remarks);
        }
    }
}
