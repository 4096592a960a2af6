/* Tells ladders and controls by their names. Only for samples that have no booking. */
#ifndef RCMF_MODEL_CONTROL_NAMES_H
#define RCMF_MODEL_CONTROL_NAMES_H

#include "model/document.h"

struct control {
    enum sample_kind kind;
    const struct panel *genotype; /* a positive control that the name identifies, else NULL */
};

/* What the file says that the sample is, else what its name says. */
struct control rcmf_name_control(const struct catalog *catalog, const rcmf_sample *sample);

#endif
