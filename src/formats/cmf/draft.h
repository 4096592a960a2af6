/* What the four CMF targets share: the specimens to write, and the fields that all of them have. */
#ifndef RCMF_FORMATS_CMF_DRAFT_H
#define RCMF_FORMATS_CMF_DRAFT_H

#include "base/datetime.h"
#include "formats/supply.h"

enum cmf_target {
    TO_CMF10,
    TO_CMF25,
    TO_CMF32,
    TO_RAPID
};

struct draft {
    struct writing *writing;
    enum cmf_target target;
    rcmf_status status; /* the first failure of a look-up in the lists */
    /* The source with one sample a specimen, no ladder or control, and loci that can be written. */
    struct document *document;
    bool is_tidying; /* Rapid to Rapid drops nothing: what is wrong is the validator's to report */
    const char *now;
};

/* Makes the draft, which also becomes writing->source, and has `write` fill one output from it. */
RCMF_MUST_CHECK rcmf_status rcmf_draft_write(struct writing *writing, enum cmf_target target,
                                             rcmf_status (*write)(struct draft *draft,
                                                                  rcmf_bytes *out));

/*
 * How Rapid's list, or for the other targets that of CMF 3.2, spells a LOCUSNAME, KIT or
 * SPECIMENCATEGORY. NULL if neither it nor the site has the name.
 */
const char *rcmf_draft_listed(struct draft *draft, const char *tag, const char *name);

/*
 * Each of these supplies one field, and gives NULL after an error or for an absent optional one.
 * `tag` is the target's name for the field.
 */

/* `field` is the source or destination ORI. */
const char *rcmf_draft_ori(struct draft *draft, enum header_field field, const char *tag,
                           size_t limit);
const char *rcmf_draft_submitter(struct draft *draft, const char *tag);
const char *rcmf_draft_specimen_id(struct draft *draft, const rcmf_sample *sample, size_t limit);
const char *rcmf_draft_category(struct draft *draft, const rcmf_sample *sample, size_t limit);
const char *rcmf_draft_reader(struct draft *draft, const rcmf_sample *sample,
                              const rcmf_locus *locus, size_t limit);

/* For Rapid and CMF 3.2, where both are optional. A kit that the target does not list is left out.
 */
const char *rcmf_draft_kit(struct draft *draft, const rcmf_sample *sample, const rcmf_locus *locus);
const char *rcmf_draft_batch(struct draft *draft, const rcmf_sample *sample,
                             const rcmf_locus *locus);

/* These give local time in ISO form. */
const char *rcmf_draft_date(struct draft *draft, const struct need *need);
const char *rcmf_draft_file_time(struct draft *draft, const char *tag);
const char *rcmf_draft_reading_time(struct draft *draft, const rcmf_sample *sample,
                                    const rcmf_locus *locus);

/* Takes such a time apart for CMF 1.0 or 2.5, and reports seconds that they cannot carry. */
bool rcmf_draft_split_time(struct draft *draft, const char *iso, struct datetime *time);

/* The tag to list as carried if the file's submitter stands in for the readers; else "". */
const char *rcmf_draft_submitter_as_reader(const struct draft *draft);

#endif
