/* Takes booking data from Type-2 records, as the profile and the site map it. */
#ifndef RCMF_FORMATS_NIST_BOOKINGS_H
#define RCMF_FORMATS_NIST_BOOKINGS_H

#include "formats/nist/profile.h"

/*
 * `samples` has each record's sample, or NULL. A sample whose donor a Type-2 record describes gets
 * a booking of its own, with the profile ID as its specimen ID. Read as calls, it gets only the
 * donor's SID and UCN, and there are no bookings.
 */
RCMF_MUST_CHECK rcmf_status rcmf_nist_read_bookings(struct nist_transaction *transaction,
                                                    rcmf_sample *const *samples);

#endif
