#include "formats/nist/xml_paths.h"

/* An element whose name ends in ID is NIEM 4's spelling of the one in the row above it. */
static const struct nist_path paths[] = {
    {{1, 2, 1}, PATH_VALUE, "biom:TransactionMajorVersionValue"},
    {{1, 2, 2}, PATH_VALUE, "biom:TransactionMinorVersionValue"},
    {{1, 3, 1}, PATH_VALUE, "biom:ContentFirstRecordCategoryCode"},
    {{1, 3, 2}, PATH_VALUE, "biom:ContentRecordQuantity"},
    {{1, 3, 1}, PATH_GROUP, "biom:ContentRecordSummary"},
    {{1, 3, 1}, PATH_MEMBER, "biom:ContentRecordSummary/biom:RecordCategoryCode"},
    {{1, 3, 2},
     PATH_MEMBER,
     "biom:ContentRecordSummary/biom:ImageReferenceIdentification/nc:IdentificationID"},
    {{1, 3, 2}, PATH_MEMBER, "biom:ContentRecordSummary/biom:ImageReferenceID"},
    {{1, 4, 1}, PATH_VALUE, "biom:Transaction/TransactionCategoryCode"},
    {{1, 5, 1}, PATH_VALUE, "biom:TransactionDate/nc:Date"},
    {{1, 6, 1}, PATH_VALUE, "biom:TransactionPriorityValue"},
    {{1, 7, 1},
     PATH_VALUE,
     "biom:TransactionDestinationOrganization/nc:OrganizationIdentification/nc:IdentificationID"},
    {{1, 8, 1},
     PATH_VALUE,
     "biom:TransactionOriginatingOrganization/nc:OrganizationIdentification/nc:IdentificationID"},
    {{1, 9, 1}, PATH_VALUE, "biom:TransactionControlIdentification/nc:IdentificationID"},
    {{1, 10, 1}, PATH_VALUE, "biom:TransactionControlReferenceIdentification/nc:IdentificationID"},
    {{1, 11, 1}, PATH_VALUE, "biom:NativeScanningResolutionValue"},
    {{1, 12, 1}, PATH_VALUE, "biom:NominalTransmittingResolutionValue"},
    {{1, 13, 1}, PATH_VALUE, "biom:TransactionDomainName"},
    {{1, 13, 2}, PATH_VALUE, "biom:DomainVersionNumberIdentification/nc:IdentificationID"},
    {{1, 14, 1}, PATH_VALUE, "biom:TransactionUTCDate/nc:DateTime"},

    {{18, 3, 1}, PATH_VALUE, "biom:DNALaboratoryUnitCategoryCode"},
    {{18, 3, 2}, PATH_VALUE, "biom:DNALaboratoryCategoryCode"},
    {{18, 3, 3}, PATH_LISTED, "biom:DNALaboratoryAccreditationLevelCode"},
    {{18, 3, 3}, PATH_APPENDED, "biom:DNALaboratoryAccreditationScopeCode"},
    {{18, 4, 1},
     PATH_VALUE,
     "biom:CaptureOrganization/nc:OrganizationIdentification/nc:IdentificationID"},
    {{18, 5, 1}, PATH_VALUE, "biom:DNAAnalysisQuantityCode"},
    {{18, 6, 1}, PATH_VALUE, "biom:DNADonorCategoryCode"},
    {{18, 6, 6}, PATH_VALUE, "biom:DNADonorDentalRecordsAvailableCode"},
    {{18, 6, 8}, PATH_VALUE, "biom:DNADonorStatusCode"},
    {{18, 7, 1}, PATH_VALUE, "biom:DNAClaimedRelationshipCode"},
    {{18, 8, 1}, PATH_VALUE, "biom:DNAValidatedRelationshipCode"},
    {{18, 10, 1}, PATH_VALUE, "biom:DNACellularCategoryCode"},
    {{18, 10, 2}, PATH_VALUE, "biom:DNASampleOriginCode"},
    {{18, 11, 1}, PATH_VALUE, "biom:DNATypingTechnologyCategoryCode"},
    {{18, 12, 1}, PATH_VALUE, "biom:DNASampleCollectionMethodText"},
    {{18, 13, 1}, PATH_VALUE, "biom:CaptureUTCDateTime/nc:DateTime"},
    {{18, 13, 1}, PATH_OTHERWISE, "biom:CaptureDate/*"},
    {{18, 14, 1}, PATH_VALUE, "biom:DNAProfileStorageDate/*"},
    {{18, 15, 1}, PATH_VALUE, "biom:DNAProfileCategoryCode"},
    {{18, 15, 2}, PATH_VALUE, "biom:DNAProfileResultCode"},
    {{18, 15, 3}, PATH_VALUE, "biom:DNAProfile/biom:DNAProfileIdentification/nc:IdentificationID"},
    {{18, 15, 3}, PATH_VALUE, "biom:DNAProfile/biom:DNAProfileID"},
    {{18, 15, 4}, PATH_VALUE, "biom:DNAProfileSupplementalText"},
    {{18, 15, 5}, PATH_VALUE, "biom:DNAProfileCommentText"},
    {{18, 16, 1}, PATH_GROUP, "biom:DNASTRProfile"},
    {{18, 16, 1}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNASTRProfileCategoryCode"},
    {{18, 16, 2},
     PATH_MEMBER,
     "biom:DNASTRProfile/biom:DNALocusIdentification/nc:IdentificationID"},
    {{18, 16, 2}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNALocusReferenceID"},
    {{18, 16, 3}, PATH_SWITCH, "biom:DNASTRProfile/biom:DNAAlleleIndicator"},
    {{18, 16, 4}, PATH_SWITCH, "biom:DNASTRProfile/biom:DNALocusAnalysisIndicator"},
    {{18, 16, 5}, PATH_SWITCH, "biom:DNASTRProfile/biom:DNAPreciseCallIndicator"},
    {{18, 16, 6}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNAAlleleCall1Text"},
    {{18, 16, 7}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNAAlleleCall2Text"},
    {{18, 16, 8}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNAAlleleCall3Text"},
    {{18, 16, 9},
     PATH_MEMBER,
     "biom:DNASTRProfile/biom:DNABatchIdentification/nc:IdentificationID"},
    {{18, 16, 9}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNABatchID"},
    {{18, 16, 12},
     PATH_MEMBER,
     "biom:DNASTRProfile/biom:DNAKit/biom:DNAKitIdentification/nc:IdentificationID"},
    {{18, 16, 12}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNAKit/biom:DNAKitReferenceID"},
    {{18, 16, 13}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNAKit/biom:DNAKitName"},
    {{18, 16, 14}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNAKit/biom:DNAKitManufacturerName"},
    {{18, 16, 15}, PATH_MEMBER, "biom:DNASTRProfile/biom:DNAKit/biom:DNAKitDescriptionText"},
    {{18, 20, 1}, PATH_VALUE, "biom:DNAGenotypeDistributionCode"},
    {{18, 22, 1}, PATH_VALUE, "biom:DNACommentText"},
    {{18, 992, 1}, PATH_VALUE, "biom:Type2CrossReferenceIdentification/nc:IdentificationID"},
    {{18, 992, 1}, PATH_VALUE, "biom:Type2CrossReferenceID"},
};

const struct nist_path *rcmf_nist_path_at(size_t index)
{
    return index < COUNT_OF(paths) ? &paths[index] : NULL;
}

const char *rcmf_nist_prefix(const char *uri)
{
    /* Any version may follow. */
    static const struct {
        const char *start;
        const char *prefix;
    } families[] = {{"http://biometrics.nist.gov/standard/", "itl"},
                    {"http://niem.gov/niem/biometrics/", "biom"},
                    {"http://niem.gov/niem/niem-core/", "nc"},
                    {"http://niem.gov/niem/domains/jxdm/", "j"},
                    {"http://cjis.fbi.gov/fbi_ebts/", "ebts"}};
    for (size_t i = 0; uri != NULL && i < COUNT_OF(families); i++) {
        if (rcmf_starts_with(uri, families[i].start)) {
            return families[i].prefix;
        }
    }
    return "";
}

bool rcmf_nist_is_later_niem(const char *uri)
{
    return uri != NULL && (rcmf_starts_with(uri, "http://release.niem.gov/") ||
                           rcmf_starts_with(uri, "http://publication.niem.gov/"));
}
