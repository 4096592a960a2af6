/* Reads a Rapid or CMF 3 file for its content, whatever its schema would say. */
#ifndef RCMF_FORMATS_CMF_SPECIMEN_READER_H
#define RCMF_FORMATS_CMF_SPECIMEN_READER_H

#include "formats/format.h"

/* Each specimen gives a sample and, unless only calls are wanted, its booking. */
RCMF_MUST_CHECK rcmf_status rcmf_read_specimens(struct reading *reading);

#endif
