/* The site's values for fields that a booking lacks. */
#ifndef RCMF_FORMATS_BOOKING_DEFAULTS_H
#define RCMF_FORMATS_BOOKING_DEFAULTS_H

#include "model/context.h"
#include "model/document.h"

/* Gives booking.defaults by field, tidied, in `arena`. A faulty one is RCMF_BAD_CALL. */
RCMF_MUST_CHECK rcmf_status rcmf_booking_defaults(rcmf_context *context, struct arena *arena,
                                                  const char *values[FIELD_COUNT]);

#endif
