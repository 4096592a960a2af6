/* Checks a run's controls against their known genotypes, and specimens against the controls. */
#include "export/job.h"

#include "export/identity.h"
#include "model/control_names.h"

#include <stdio.h>

struct comparison {
    size_t agreeing; /* autosomal loci */
    size_t differing;
    const rcmf_locus *first_wrong; /* of any type */
};

/* The weak third allele of a cell line, as at CSF1PO in 9948, is often not called. */
static bool fits(struct allele_set called, struct allele_set known)
{
    if (known.count <= 2 || called.count < 2) {
        return rcmf_alleles_equal(called, known);
    }
    for (size_t i = 0; i < called.count; i++) {
        if (!rcmf_alleles_contain(known, &called.items[i])) {
            return false;
        }
    }
    return true;
}

static bool is_female(const struct catalog *catalog, const struct panel *control)
{
    const struct marker *amelogenin = rcmf_catalog_marker(catalog, "Amelogenin");
    const struct allele_set known = rcmf_panel_alleles(control, amelogenin);
    return known.count == 1 && known.items[0].kind == ALLELE_X;
}

static struct comparison compare(const rcmf_sample *sample, const struct panel *control)
{
    struct comparison result = {0};
    for (size_t i = 0; i < sample->locus_count; i++) {
        const rcmf_locus *locus = &sample->loci[i];
        const struct marker *marker = locus->match.marker;
        if (marker == NULL) {
            continue;
        }
        const struct allele_set known = rcmf_panel_alleles(control, marker);
        const bool is_right = known.count > 0 ? fits(rcmf_locus_alleles(locus), known)
                                              : marker->type != MARKER_Y ||
                                                    !is_female(sample->document->catalog, control);
        if (known.count > 0 && marker->type == MARKER_AUTOSOMAL) {
            ++*(is_right ? &result.agreeing : &result.differing);
        }
        if (!is_right && result.first_wrong == NULL) {
            result.first_wrong = locus;
        }
    }
    return result;
}

/* For a name such as "POS": the control that most of its loci agree with, if any. */
static const struct panel *identify(const struct panels *controls, const rcmf_sample *sample)
{
    for (size_t i = 0; i < controls->count; i++) {
        const struct comparison result = compare(sample, controls->items[i]);
        if (result.agreeing >= FEWEST_LOCI_TO_IDENTIFY && result.agreeing > result.differing) {
            return controls->items[i];
        }
    }
    return NULL;
}

bool rcmf_is_proven_control(const rcmf_sample *sample)
{
    const struct catalog *catalog = sample->document->catalog;
    return sample->locus_count == 0 || rcmf_name_control(catalog, sample).kind == SAMPLE_LADDER ||
           identify(&catalog->controls, sample) != NULL;
}

/* Says why the control failed, or leaves `fault` empty. */
static void judge(const struct catalog *catalog, const rcmf_sample *sample,
                  char fault[MESSAGE_SIZE / 2])
{
    const size_t size = MESSAGE_SIZE / 2;
    const struct control control = rcmf_name_control(catalog, sample);
    char called[GENOTYPE_SIZE];
    char known[GENOTYPE_SIZE];
    if (control.kind == SAMPLE_NEGATIVE_CONTROL && sample->locus_count > 0) {
        (void)snprintf(fault, size, "the negative control \"%.80s\" has %s at %.20s", sample->id,
                       rcmf_alleles_describe(rcmf_locus_alleles(&sample->loci[0]), called),
                       sample->loci[0].name);
    }
    if (control.kind != SAMPLE_POSITIVE_CONTROL) {
        return;
    }
    const struct panel *genotype =
        control.genotype != NULL ? control.genotype : identify(&catalog->controls, sample);
    const rcmf_locus *wrong = genotype == NULL ? NULL : compare(sample, genotype).first_wrong;
    if (sample->locus_count == 0) {
        (void)snprintf(fault, size, "the positive control \"%.80s\" has no allele", sample->id);
    } else if (wrong != NULL) {
        const struct allele_set expected = rcmf_panel_alleles(genotype, wrong->match.marker);
        (void)snprintf(
            fault, size, "the positive control \"%.80s\" has %s at %.20s, where %.40s has %s",
            sample->id, rcmf_alleles_describe(rcmf_locus_alleles(wrong), called), wrong->name,
            genotype->name, expected.count == 0 ? "none" : rcmf_alleles_describe(expected, known));
    }
}

static rcmf_status find_failures(rcmf_export *job, const struct candidate *control,
                                 const char **faults)
{
    for (const struct run_link *run = control->runs; run != NULL; run = run->next) {
        const char **slot = &faults[run->sample->document->index];
        char fault[MESSAGE_SIZE / 2] = "";
        judge(&job->context->catalog, run->sample, fault);
        if (fault[0] != '\0' && *slot == NULL) {
            *slot = rcmf_arena_string(&job->arena, fault);
            if (*slot == NULL) {
                return RCMF_NO_MEMORY;
            }
        }
    }
    return RCMF_OK;
}

static void review(const rcmf_export *job, struct candidate *candidate, const char *const *faults)
{
    struct place place = rcmf_sample_place(&candidate->sample, NULL);
    const struct panels *controls = &job->context->catalog.controls;
    for (size_t i = 0; i < controls->count; i++) {
        const struct comparison result = compare(&candidate->sample, controls->items[i]);
        if (result.agreeing >= FEWEST_LOCI_TO_IDENTIFY && result.differing == 0) {
            rcmf_job_review(job, candidate, RULE_PROFILE_OF_CONTROL, &place,
                            "this is the profile of the control %s", controls->items[i]->name);
        }
    }
    for (const struct run_link *run = candidate->runs; run != NULL; run = run->next) {
        const struct document *document = run->sample->document;
        if (faults[document->index] != NULL) {
            place.file = document->file;
            place.line = run->sample->line;
            rcmf_job_review(job, candidate, RULE_CONTROL_FAILED, &place, "in this run %s",
                            faults[document->index]);
            return;
        }
    }
}

rcmf_status rcmf_job_check_controls(rcmf_export *job)
{
    const char **faults =
        rcmf_arena_array(&job->arena, job->records->document_count + 1, sizeof *faults);
    if (faults == NULL) {
        return RCMF_NO_MEMORY;
    }
    for (size_t i = 0; i < job->candidate_count; i++) {
        if (job->candidates[i].outcome == OUTCOME_CONTROL) {
            TRY(find_failures(job, &job->candidates[i], faults));
        }
    }
    for (size_t i = 0; i < job->candidate_count; i++) {
        if (rcmf_candidate_is_open(&job->candidates[i])) {
            review(job, &job->candidates[i], faults);
        }
    }
    return RCMF_OK;
}
