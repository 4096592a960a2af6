/* When a later booking takes the place of one that is held. */
#ifndef RCMF_EXPORT_WATCH_CORRECTION_H
#define RCMF_EXPORT_WATCH_CORRECTION_H

#include "model/document.h"

/*
 * A swab name alone is not enough: it may have been used again for someone else, who would get the
 * held profile. The two must also share the event ID, SID or UCN, if the held one has any.
 */
bool rcmf_corrects(const rcmf_booking *later, const rcmf_booking *held);

#endif
