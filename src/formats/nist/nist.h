/* The registry's two ANSI/NIST formats, and their validator for the writers. */
#ifndef RCMF_FORMATS_NIST_NIST_H
#define RCMF_FORMATS_NIST_NIST_H

#include "formats/nist/profile.h"

/*
 * Validates a transaction of our own under profiles->forced. rcmf_validate would take the profile
 * that the site has for its livescan.
 */
RCMF_MUST_CHECK rcmf_status rcmf_nist_validate_output(const struct writing *writing,
                                                      const rcmf_bytes *output, bool is_xml,
                                                      const struct nist_profiles *profiles);

#endif
