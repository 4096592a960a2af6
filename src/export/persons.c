/* Checks that the records which an identifier joined are of one person. */
#include "export/job.h"

#include <inttypes.h>

static void check_run(const rcmf_export *job, struct candidate *candidate, const rcmf_sample *run)
{
    for (rcmf_field field = RCMF_SID; rcmf_field_is_person_id(field); field++) {
        const char *own = run->person_ids[field - RCMF_SID];
        const char *booked = candidate->booking.values[field];
        if (own != NULL && booked != NULL && !rcmf_equal(own, booked)) {
            const struct place there = rcmf_booking_place(&candidate->booking, field);
            struct place here = rcmf_sample_place(run, NULL);
            here.specimen = there.specimen;
            rcmf_job_review(job, candidate, RULE_PERSON_DIFFERS, &here,
                            "the calls are of the %s \"%.40s\", but %s:%" PRId64
                            " books them to \"%.40s\"",
                            rcmf_field_tag(field), own, there.file, there.line, booked);
        }
    }
}

static void check_trait(const rcmf_export *job, struct candidate *candidate, enum trait trait)
{
    const rcmf_booking *first = NULL;
    for (const struct booking_link *link = candidate->bookings; link != NULL; link = link->next) {
        const rcmf_booking *booking = link->booking;
        if (booking->traits[trait] == 0) {
            continue;
        }
        first = first != NULL ? first : booking;
        if (booking->traits[trait] != first->traits[trait]) {
            const struct place here = {.file = booking->document->file,
                                       .line = booking->line,
                                       .specimen = rcmf_booking_name(&candidate->booking)};
            rcmf_job_review(job, candidate, RULE_PERSON_DIFFERS, &here,
                            "this record is of the same event as one in %s, but has another %s",
                            first->document->file, trait == TRAIT_NAME ? "name" : "date of birth");
            return;
        }
    }
}

void rcmf_job_check_person(const rcmf_export *job, struct candidate *candidate)
{
    for (const struct run_link *run = candidate->runs; run != NULL; run = run->next) {
        check_run(job, candidate, run->sample);
    }
    check_trait(job, candidate, TRAIT_NAME);
    check_trait(job, candidate, TRAIT_BIRTH);
}
