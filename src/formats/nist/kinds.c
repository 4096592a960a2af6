#include "formats/nist/kinds.h"

bool rcmf_nist_is_fbi_type(const char *type)
{
    static const char *const types[] = {
        "AMN",   "BATQ",   "BATR",  "BDEC",   "BDECR", "BDEL",    "BDELR",  "CAR",    "CDEL",
        "CDELR", "CNA",    "CPD",   "CPDR",   "CPNU",  "CPR",     "DEK",    "DEU",    "DOCE",
        "DSPE",  "DSPR",   "EHRR",  "EMUF",   "EQER",  "EQHR",    "EQRR",   "ERRA",   "ERRB",
        "ERRI",  "ERRL",   "ERRR",  "ERRT",   "FANC",  "FAUF",    "FDSP",   "FIDR",   "FIS",
        "FISR",  "FNDR",   "FRS",   "FVR",    "IIDS",  "IIIS",    "IRQ",    "IRR",    "ISR",
        "LFFS",  "LFIS",   "LFS",   "LPNQ",   "LPNR",  "LRSQ",    "LRSR",   "LSR",    "MAP",
        "MAPC",  "MPR",    "NFUE",  "NFUF",   "NNDR",  "PDR",     "PRR",    "RBIHS",  "RBIHSR",
        "RBMNT", "RBMNTR", "RBN",   "RBRN",   "RBRPT", "RBRPTR",  "RBSCRM", "RBSCVL", "RBSR",
        "RPIS",  "RPISR",  "SPMNT", "SPMNTR", "SPN",   "SRB",     "SRE",    "SRL",    "SRNR",
        "SRNRR", "SRT",    "TPIS",  "TPRR",   "TPRS",  "TXTSRCH", "UBM",    "UHN",    "ULD",
        "ULDR",  "ULM",    "UUBD",  "UULD",   "XACT",  "XACTR",   "XMNT",   "XMNTR"};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (rcmf_equal(types[i], type)) {
            return true;
        }
    }
    return false;
}

rcmf_status rcmf_nist_require_arrest(struct nist_transaction *transaction, const char *type,
                                     const struct node *mapping)
{
    const struct nist_profile *profile = transaction->profile;
    const struct nist_record *header = transaction->records[0];
    const struct nist_spot spot = rcmf_nist_spot(header, NIST_FIELD_TYPE);
    if (*type == '\0' || rcmf_nist_has_rivals(rcmf_nist_field(header, NIST_FIELD_TYPE), true)) {
        return NIST_REFUSE(transaction, RULE_LIVESCAN_NO_ARREST, spot,
                           "the transaction does not have one type, so it is not known to be a "
                           "booking; correct it at the livescan");
    }
    if (rcmf_nist_lists(profile->applicants, type)) {
        return NIST_REFUSE(transaction, RULE_LIVESCAN_APPLICANT, spot,
                           "%s is an applicant's background check, not a booking; give the arrest "
                           "transaction",
                           type);
    }
    if (mapping == NULL || rcmf_nist_lists(rcmf_node_get(mapping, "types"), type) ||
        rcmf_nist_lists(profile->arrests, type)) {
        return RCMF_OK;
    }
    if (rcmf_nist_is_fbi_type(type)) {
        return NIST_REFUSE(transaction, RULE_LIVESCAN_NO_ARREST, spot,
                           "%s is no arrest under %s, so it is not a booking; give the arrest "
                           "transaction",
                           type, profile->title);
    }
    char tag[NIST_TAG_SIZE];
    const struct place place = rcmf_nist_place(spot, tag);
    rcmf_report(&transaction->reading->report, RULE_LIVESCAN_TYPE_UNKNOWN, &place,
                "%s has no type %s, so it is taken for an arrest unchecked; list it under arrests "
                "or applicants in a profile of the site's",
                profile->title, type);
    return RCMF_OK;
}
