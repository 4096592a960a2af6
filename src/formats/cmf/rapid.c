/* Rapid Import CMF 1.0, as the registry sees it. */
#include "formats/cmf/specimen_reader.h"
#include "formats/cmf/specimen_validator.h"
#include "formats/registry.h"

static bool recognise(const struct probe *probe)
{
    return probe->root != NULL && (rcmf_same_name(probe->root, "CODISRapidImportFile") ||
                                   (rcmf_equal(probe->uri, "urn:CODISRapidImportFile-schema") &&
                                    !rcmf_same_name(probe->root, "CODISImportFile")));
}

static rcmf_status validate(struct reading *reading, rcmf_verdict *verdict)
{
    return rcmf_validate_specimens(reading, GENERATION_RAPID, verdict);
}

const struct format rcmf_format_rapid = {.name = "rapid",
                                         .description = "a Rapid Import CMF file",
                                         .has_calls = true,
                                         .has_bookings = true,
                                         .recognise = recognise,
                                         .read = rcmf_read_specimens,
                                         .validate = validate};
