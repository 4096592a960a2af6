/*
 * What the Rapid Import CMF specification asks beyond its schema. The validator gives values as
 * they are written, and export gives them tidied. What the schema refuses is passed over here, so
 * that one fault gives one finding.
 */
#ifndef RCMF_RULES_RAPID_H
#define RCMF_RULES_RAPID_H

#include "rules/report.h"

void rcmf_check_rapid_header(const struct report *report, const struct header *header);

/* The sample must have a booking. */
void rcmf_check_rapid_specimen(const struct report *report, const struct header *header,
                               const rcmf_sample *sample);

#endif
