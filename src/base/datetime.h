/* Dates and times of day without a zone, as CMF carries them. */
#ifndef RCMF_BASE_DATETIME_H
#define RCMF_BASE_DATETIME_H

#include "base/error.h"

struct datetime {
    int year;
    int month; /* 1 to 12 */
    int day;
    int hour;
    int minute;
    int second;
};

enum {
    DATETIME_SIZE = sizeof "2026-01-31T23:59:59"
};

/* A day of the calendar in the years 1 to 9999, and a time of that day. */
bool rcmf_datetime_is_real(const struct datetime *time);

/* Reads CCYY-MM-DDThh:mm:ss and any fraction. Returns what follows, or NULL if it is not real. */
const char *rcmf_datetime_parse(const char *text, struct datetime *time);
void rcmf_datetime_format(const struct datetime *time, char text[DATETIME_SIZE]);

/* Seconds since 1970 if the time were UTC. Also the way to compare two times. */
int64_t rcmf_datetime_seconds(const struct datetime *time);
struct datetime rcmf_datetime_utc(int64_t seconds);
/* False if the C library cannot represent that moment. */
bool rcmf_datetime_local(int64_t seconds, struct datetime *time);

#endif
