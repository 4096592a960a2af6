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

enum presence {
    PRESENCE_OPTIONAL,
    PRESENCE_REQUIRED,
    PRESENCE_BY_SCHEMA /* required, and the schema refuses it when it is empty */
};

/* Blank, padded or unprintable text. `text` may be NULL. */
void rcmf_check_rapid_text(const struct report *report, const struct place *place, const char *tag,
                           const char *text, enum presence presence);

void rcmf_check_ori(const struct report *report, const struct place *place, const char *tag,
                    const char *text);

/* In any case and padding. False if either is blank. */
bool rcmf_same_ori(const char *left, const char *right);

void rcmf_check_booking_field(const struct report *report, const rcmf_booking *booking,
                              rcmf_field field);

/* These take NULL. "01.00" is the version "1.0". */
bool rcmf_has_time_zone(const char *date);
bool rcmf_is_version(const char *text, const char *version);

#endif
