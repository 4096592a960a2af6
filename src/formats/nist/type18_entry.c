/* What one entry of 18.016 says, for reading and validating alike. */
#include "formats/nist/type18.h"

bool rcmf_str_is_set(const struct nist_row *row, enum str_item item)
{
    return rcmf_equal(rcmf_nist_item(row, item), "1");
}

bool rcmf_str_has_alleles(const struct nist_row *row)
{
    for (size_t i = 0; i < STR_MOST_ALLELES; i++) {
        if (!rcmf_is_blank(rcmf_nist_item(row, STR_ALLELE + i))) {
            return true;
        }
    }
    return false;
}

bool rcmf_str_has_gap(const struct nist_row *row)
{
    for (size_t i = 1; i < STR_MOST_ALLELES; i++) {
        if (rcmf_is_blank(rcmf_nist_item(row, STR_ALLELE + i - 1)) &&
            !rcmf_is_blank(rcmf_nist_item(row, STR_ALLELE + i))) {
            return true;
        }
    }
    return false;
}

bool rcmf_str_fits_marker(const struct nist_row *row, const struct marker *marker)
{
    return marker == NULL || marker->type == MARKER_AMELOGENIN ||
           rcmf_equal(rcmf_nist_item(row, STR_TYPE), marker->type == MARKER_Y ? "2" : "0");
}

/* The number 0 stands for any kit that has none. */
bool rcmf_str_has_two_kits(const struct nist_row *row, const struct type18_numbers *numbers,
                           const struct catalog *catalog)
{
    const int number = rcmf_nist_number(rcmf_nist_item(row, STR_KIT), STR_HIGHEST_NUMBER);
    const char *written = rcmf_nist_item(row, STR_KIT_NAME);
    if (number <= 0 || rcmf_is_blank(written)) {
        return false;
    }
    const int own = rcmf_type18_number(&numbers->kits, rcmf_type18_kit_name(catalog, written));
    return own > 0 ? own != number
                   : rcmf_panels_find(&catalog->kits, written) != NULL &&
                         rcmf_type18_name(&numbers->kits, number) != NULL;
}
