/* Writes the 2011 XML vocabulary, as the FBI's EBTS 10.0 schemas constrain it. */
#include "base/xml_writer.h"
#include "formats/nist/ebts.h"

#include <stdio.h>
#include <string.h>

enum {
    NAME_SIZE = 64
};

/* Writes "a/b/c" as nested elements around the text. NULL writes nothing. */
static void put(struct xml_writer *xml, const char *path, const char *text)
{
    const size_t size = strcspn(path, "/");
    char name[NAME_SIZE];
    (void)snprintf(name, sizeof name, "%.*s", (int)size, path);
    if (path[size] == '\0') {
        rcmf_xml_put_leaf(xml, name, text);
    } else if (text != NULL) {
        rcmf_xml_open(xml, name);
        put(xml, path + size + 1, text);
        rcmf_xml_close(xml, name);
    }
}

static void put_number(struct xml_writer *xml, const char *path, int number)
{
    char text[NIST_TAG_SIZE];
    (void)snprintf(text, sizeof text, "%d", number);
    put(xml, path, text);
}

/* Takes CCYYMMDD, or NULL. */
static void put_date(struct xml_writer *xml, const char *path, const char *date)
{
    if (date != NULL) {
        char text[DATETIME_SIZE];
        (void)snprintf(text, sizeof text, "%.4s-%.2s-%.2s", date, date + 4, date + 6);
        put(xml, path, text);
    }
}

static void put_gmt(struct xml_writer *xml, const char *path, const struct datetime *time)
{
    char text[DATETIME_SIZE + 1] = "";
    rcmf_datetime_format(time, text);
    text[DATETIME_SIZE - 1] = 'Z';
    put(xml, path, text);
}

#define ID "/nc:IdentificationID"
#define ORGANIZATION "/nc:OrganizationIdentification" ID

static void put_entry(struct xml_writer *xml, const char *type, const char *idc)
{
    rcmf_xml_open(xml, "biom:ContentRecordSummary");
    put(xml, "biom:ImageReferenceIdentification" ID, idc);
    put(xml, "biom:RecordCategoryCode", type);
    rcmf_xml_close(xml, "biom:ContentRecordSummary");
}

static void put_header(struct xml_writer *xml, const struct ebts *ebts)
{
    char stamp[NIST_STAMP_SIZE];
    rcmf_xml_open(xml, "itl:PackageInformationRecord");
    put(xml, "biom:RecordCategoryCode", "01");
    rcmf_xml_open(xml, "biom:Transaction");
    put_date(xml, "biom:TransactionDate/nc:Date", rcmf_nist_format_stamp(&ebts->today, stamp));
    put(xml, "biom:TransactionDestinationOrganization" ORGANIZATION, ebts->destination);
    put(xml, "biom:TransactionOriginatingOrganization" ORGANIZATION, ebts->origin);
    put_gmt(xml, "biom:TransactionUTCDate/nc:DateTime", &ebts->now);
    put(xml, "biom:TransactionControlIdentification" ID, ebts->control_number);
    rcmf_xml_open(xml, "biom:TransactionDomain");
    put(xml, "biom:DomainVersionNumberIdentification" ID, "EBTS 10.0");
    put(xml, "biom:TransactionDomainName", "NORAM");
    rcmf_xml_close(xml, "biom:TransactionDomain");
    rcmf_xml_open(xml, "biom:TransactionImageResolutionDetails");
    put(xml, "biom:NativeScanningResolutionValue", "00.00");
    put(xml, "biom:NominalTransmittingResolutionValue", "00.00");
    rcmf_xml_close(xml, "biom:TransactionImageResolutionDetails");
    put(xml, "biom:TransactionMajorVersionValue", "05");
    put(xml, "biom:TransactionMinorVersionValue", "00");
    put(xml, "ebts:TransactionCategoryCode", ebts->type);
    rcmf_xml_open(xml, "biom:TransactionContentSummary");
    put(xml, "biom:ContentFirstRecordCategoryCode", "1");
    put(xml, "biom:ContentRecordQuantity", "2");
    put_entry(xml, "02", "0");
    put_entry(xml, "18", "1");
    rcmf_xml_close(xml, "biom:TransactionContentSummary");
    rcmf_xml_close(xml, "biom:Transaction");
    rcmf_xml_close(xml, "itl:PackageInformationRecord");
}

static void put_description(struct xml_writer *xml, const char *const booking[FIELD_COUNT])
{
    rcmf_xml_open(xml, "itl:PackageDescriptiveTextRecord");
    put(xml, "biom:RecordCategoryCode", "02");
    put(xml, "biom:ImageReferenceIdentification" ID, "0");
    rcmf_xml_open(xml, "itl:UserDefinedDescriptiveDetail");
    rcmf_xml_open(xml, "ebts:DomainDefinedDescriptiveFields");
    rcmf_xml_open(xml, "ebts:RecordTransactionActivity");
    put_date(xml, "ebts:ArrestDate/nc:Date", booking[RCMF_ARRESTDATE]);
    put(xml, "nc:CaseTrackingID", booking[RCMF_ARRESTINGCUSTOMID]);
    put(xml, "ebts:CriminalCycle/ebts:ArrestOffenseData/j:ChargeText",
        booking[RCMF_ARRESTOFFENSECATEGORY]);
    put(xml, "ebts:RecordControllingAgency" ORGANIZATION, booking[RCMF_ALTSOURCEORI]);
    rcmf_xml_close(xml, "ebts:RecordTransactionActivity");
    rcmf_xml_open(xml, "ebts:RecordSubject");
    put(xml, "nc:PersonStateIdentification" ID, booking[RCMF_SID]);
    put(xml, "j:PersonFBIIdentification" ID, booking[RCMF_FBI_NUMBER_UCN]);
    put_date(xml, "ebts:PersonFingerprintSet/nc:BiometricCaptureDate/nc:Date",
             booking[RCMF_FINGERPRINTDATE]);
    rcmf_xml_close(xml, "ebts:RecordSubject");
    rcmf_xml_close(xml, "ebts:DomainDefinedDescriptiveFields");
    rcmf_xml_close(xml, "itl:UserDefinedDescriptiveDetail");
    rcmf_xml_close(xml, "itl:PackageDescriptiveTextRecord");
}

static void put_laboratory(struct xml_writer *xml, const struct ebts *ebts)
{
    rcmf_xml_open(xml, "biom:DNALaboratory");
    put(xml, "biom:DNALaboratoryUnitCategoryCode", ebts->codes[CODE_UNIT_TYPE]);
    put(xml, "biom:DNALaboratoryCategoryCode", ebts->codes[CODE_LAB_TYPE]);
    for (const char *at = ebts->codes[CODE_ACCREDITATION]; *at != '\0'; at += *at == ',') {
        int level = 0;
        while (rcmf_is_digit(*at)) {
            level = level * 10 + (*at++ - '0');
        }
        rcmf_xml_open(xml, "biom:DNALaboratoryAccreditation");
        put_number(xml, "biom:DNALaboratoryAccreditationLevelCode", level);
        for (; *at != ',' && *at != '\0'; at++) {
            put(xml, "biom:DNALaboratoryAccreditationScopeCode", (const char[]){*at, '\0'});
        }
        rcmf_xml_close(xml, "biom:DNALaboratoryAccreditation");
    }
    rcmf_xml_close(xml, "biom:DNALaboratory");
}

static void put_locus(struct xml_writer *xml, const struct ebts_locus *locus)
{
    rcmf_xml_open(xml, "biom:DNASTRProfile");
    put(xml, "biom:DNASTRProfileCategoryCode", locus->is_y ? "2" : "0");
    put_number(xml, "biom:DNALocusIdentification" ID, locus->number);
    put(xml, "biom:DNAAlleleIndicator", "true");
    put(xml, "biom:DNALocusAnalysisIndicator", "true");
    put(xml, "biom:DNAPreciseCallIndicator", "true");
    put(xml, "biom:DNAAlleleCall1Text", locus->alleles[0]);
    put(xml, "biom:DNAAlleleCall2Text", locus->alleles[1]);
    put(xml, "biom:DNAAlleleCall3Text", locus->alleles[2]);
    put(xml, "biom:DNABatchIdentification" ID, locus->batch);
    rcmf_xml_open(xml, "biom:DNAKit");
    put_number(xml, "biom:DNAKitIdentification" ID, locus->kit);
    put(xml, "biom:DNAKitName", locus->kit_name);
    rcmf_xml_close(xml, "biom:DNAKit");
    rcmf_xml_close(xml, "biom:DNASTRProfile");
}

/* The 2011 edition counts a tooth (9) as other (10), and numbers other and unknown one lower. */
static int cell_type_of_2011(const char *code)
{
    const int number = rcmf_nist_number(code, INT16_MAX);
    return number > 9 ? number - 1 : number;
}

static void put_dna(struct xml_writer *xml, const struct ebts *ebts)
{
    rcmf_xml_open(xml, "itl:PackageDNARecord");
    put(xml, "biom:RecordCategoryCode", "18");
    put(xml, "biom:ImageReferenceIdentification" ID, "1");
    rcmf_xml_open(xml, "biom:DNASample");
    rcmf_xml_open(xml, "biom:BiometricCaptureDetail");
    put_gmt(xml, "biom:CaptureUTCDateTime/nc:DateTime", &ebts->collected);
    put(xml, "biom:CaptureOrganization" ORGANIZATION, ebts->codes[CODE_SOURCE]);
    rcmf_xml_close(xml, "biom:BiometricCaptureDetail");
    put_laboratory(xml, ebts);
    put(xml, "biom:DNAAnalysisQuantityCode", ebts->codes[CODE_ANALYSES]);
    put(xml, "biom:DNADonor/biom:DNADonorCategoryCode", ebts->codes[CODE_DONOR]);
    rcmf_xml_open(xml, "biom:DNASampleOrigin");
    put_number(xml, "biom:DNACellularCategoryCode", cell_type_of_2011(ebts->codes[CODE_CELL_TYPE]));
    put(xml, "biom:DNASampleOriginCode", ebts->codes[CODE_ORIGIN]);
    rcmf_xml_close(xml, "biom:DNASampleOrigin");
    put(xml, "biom:DNATypingTechnologyCategoryCode", "0");
    put_gmt(xml, "biom:DNAProfileStorageDate/nc:DateTime", &ebts->now);
    rcmf_xml_open(xml, "biom:DNAProfile");
    put(xml, "biom:DNAProfileCategoryCode", ebts->codes[CODE_PROFILE_TYPE]);
    put(xml, "biom:DNAProfileResultCode", ebts->codes[CODE_RESULT]);
    put(xml, "biom:DNAProfileIdentification" ID, ebts->profile_id);
    put(xml, "biom:DNAProfileSupplementalText", ebts->codes[CODE_MESSAGE]);
    put(xml, "biom:DNAProfileCommentText", ebts->codes[CODE_PROFILE_COMMENT]);
    rcmf_xml_close(xml, "biom:DNAProfile");
    for (size_t i = 0; i < ebts->locus_count; i++) {
        put_locus(xml, &ebts->loci[i]);
    }
    put(xml, "biom:DNACommentText", ebts->codes[CODE_COMMENT]);
    rcmf_xml_close(xml, "biom:DNASample");
    rcmf_xml_close(xml, "itl:PackageDNARecord");
}

void rcmf_ebts_write_xml(const struct ebts *ebts, rcmf_bytes *out)
{
    struct xml_writer xml = {.out = out};
    rcmf_xml_put_declaration(&xml);
    rcmf_xml_open(&xml, "itl:NISTBiometricInformationExchangePackage");
    rcmf_xml_put_attribute(&xml, "xmlns:itl", "http://biometrics.nist.gov/standard/2011");
    rcmf_xml_put_attribute(&xml, "xmlns:biom", "http://niem.gov/niem/biometrics/1.0");
    rcmf_xml_put_attribute(&xml, "xmlns:nc", "http://niem.gov/niem/niem-core/2.0");
    rcmf_xml_put_attribute(&xml, "xmlns:j", "http://niem.gov/niem/domains/jxdm/4.1");
    rcmf_xml_put_attribute(&xml, "xmlns:ebts", "http://cjis.fbi.gov/fbi_ebts/10.0");
    put_header(&xml, ebts);
    put_description(&xml, ebts->booking);
    put_dna(&xml, ebts);
    rcmf_xml_close(&xml, "itl:NISTBiometricInformationExchangePackage");
}
