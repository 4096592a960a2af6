/* Validates a Rapid or CMF 3 file in one pass, holding one specimen at a time. */
#ifndef RCMF_FORMATS_CMF_SPECIMEN_VALIDATOR_H
#define RCMF_FORMATS_CMF_SPECIMEN_VALIDATOR_H

#include "formats/cmf/editions.h"
#include "formats/format.h"

RCMF_MUST_CHECK rcmf_status rcmf_validate_specimens(struct reading *reading,
                                                    enum generation generation,
                                                    rcmf_verdict *verdict);

#endif
