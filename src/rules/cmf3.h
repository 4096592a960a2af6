/* What the CMF 3.2 specification asks beyond its schema, of values as they are written. */
#ifndef RCMF_RULES_CMF3_H
#define RCMF_RULES_CMF3_H

#include "rules/report.h"

/* The kit and batch that a file gives to each locus without its own. */
struct file_defaults {
    const char *kit;
    const char *batch;
    int64_t batch_line;
    bool is_repeat_noted;
};

void rcmf_check_cmf3_header(const struct report *report, const struct header *header,
                            const struct file_defaults *defaults);

/* The sample must have a booking, and its loci only their own kit and batch. */
void rcmf_check_cmf3_specimen(const struct report *report, struct file_defaults *defaults,
                              const rcmf_sample *sample);

#endif
