/* Dates as CMF 1.0 and 2.5 write them: 14-Feb-2002 21:51:44. */
#ifndef RCMF_FORMATS_CMF_LEGACY_DATE_H
#define RCMF_FORMATS_CMF_LEGACY_DATE_H

#include "base/datetime.h"

struct legacy_date {
    struct datetime time;
    bool has_short_day;
    bool has_time;
    bool has_seconds;
};

/* Allows a one-digit day, a month in any case, no time, no seconds, and ".0" after them. */
bool rcmf_legacy_date_parse(const char *text, struct legacy_date *date);
/* Reads a time of day alone, into a date that keeps its day. */
bool rcmf_legacy_time_parse(const char *text, struct legacy_date *date);

enum {
    LEGACY_DAY_SIZE = sizeof "14-Feb-2002"
};

void rcmf_legacy_day_format(const struct datetime *time, char text[LEGACY_DAY_SIZE]);

#endif
