#include "export/watch/correction.h"

#include "export/job.h"

static bool shares(const rcmf_booking *later, const rcmf_booking *held, rcmf_field field)
{
    return held->values[field] != NULL && rcmf_equal(later->values[field], held->values[field]);
}

/* An arrest message and its collection form share an event, but neither corrects the other. */
static bool covers(const rcmf_booking *later, const rcmf_booking *held)
{
    for (rcmf_field field = RCMF_SPECIMENID; field <= RCMF_SWABID; field++) {
        if (held->values[field] != NULL && later->values[field] == NULL) {
            return false;
        }
    }
    return true;
}

bool rcmf_corrects(const rcmf_booking *later, const rcmf_booking *held)
{
    const char *const *values = held->values;
    if (!rcmf_equal(rcmf_join_name(later), rcmf_join_name(held))) {
        return false;
    }
    if (rcmf_join_name(held) == NULL) {
        return shares(later, held, RCMF_UNIQUEEVENTID) && covers(later, held);
    }
    if (values[RCMF_UNIQUEEVENTID] == NULL && values[RCMF_SID] == NULL &&
        values[RCMF_FBI_NUMBER_UCN] == NULL) {
        return values[RCMF_SPECIMENID] == NULL || shares(later, held, RCMF_SPECIMENID);
    }
    return shares(later, held, RCMF_UNIQUEEVENTID) || shares(later, held, RCMF_SID) ||
           shares(later, held, RCMF_FBI_NUMBER_UCN);
}
