#include "formats/cmf/specimen_parts.h"

#include "model/document.h"

#include <string.h>

#define HEADER_FIELD(tag)                                                                          \
    {                                                                                              \
#tag, PART_HEADER_FIELD, HEADER_##tag                                                      \
    }
#define BOOKING_FIELD(tag)                                                                         \
    {                                                                                              \
#tag, PART_BOOKING_FIELD, RCMF_##tag                                                       \
    }

/* Each list starts with its commonest tag, and ends with the step for any other. */
static const struct step in_file[] = {
    {"SPECIMEN", PART_SPECIMEN},
    /* From here on, also what HEADER and DEVICE may hold. */
    {"HEADER", PART_HEADER},
    {"DEVICE", PART_HEADER},
    {"MESSAGETYPE", PART_UNUSED},
    HEADER_FIELD(MESSAGEVERSION),
    HEADER_FIELD(MESSAGEID),
    HEADER_FIELD(MESSAGEDATETIME),
    HEADER_FIELD(MSGCREATORUSERID),
    HEADER_FIELD(DESTINATIONORI),
    HEADER_FIELD(SOURCEORI),
    HEADER_FIELD(ALTSOURCEORI),
    HEADER_FIELD(INSTRUMENTID),
    HEADER_FIELD(MANUFACTURER),
    HEADER_FIELD(MODEL),
    HEADER_FIELD(SOFTWAREVERSION),
    {"HEADERVERSION", PART_HEADER_FIELD, HEADER_MESSAGEVERSION},
    {"SOURCELAB", PART_HEADER_FIELD, HEADER_SOURCEORI},
    {"SUBMITBYUSERID", PART_HEADER_FIELD, HEADER_MSGCREATORUSERID},
    {"SUBMITDATETIME", PART_HEADER_FIELD, HEADER_MESSAGEDATETIME},
    {"KIT", PART_FILE_KIT},
    {"BATCHID", PART_FILE_BATCH},
    {NULL, PART_UNKNOWN},
};

static const struct step in_specimen[] = {
    {"LOCUS", PART_LOCUS},
    BOOKING_FIELD(SPECIMENID),
    BOOKING_FIELD(SPECIMENCATEGORY),
    BOOKING_FIELD(SID),
    BOOKING_FIELD(FBI_NUMBER_UCN),
    BOOKING_FIELD(UNIQUEEVENTID),
    BOOKING_FIELD(BOOKINGCUSTOMID),
    BOOKING_FIELD(ARRESTINGCUSTOMID),
    BOOKING_FIELD(ARRESTDATE),
    BOOKING_FIELD(FINGERPRINTDATE),
    BOOKING_FIELD(ARRESTOFFENSECATEGORY),
    BOOKING_FIELD(SPECIMENCOMMENT),
    {NULL, PART_UNKNOWN},
};

static const struct step in_locus[] = {
    {"ALLELE", PART_ALLELE},
    {"LOCUSNAME", PART_LOCUS_NAME},
    {"KIT", PART_LOCUS_KIT},
    {"BATCHID", PART_LOCUS_BATCH},
    {"READINGBY", PART_LOCUS_DETAIL},
    {"READINGDATETIME", PART_LOCUS_DETAIL},
    {NULL, PART_UNKNOWN},
};

static const struct step in_allele[] = {
    {"ALLELEVALUE", PART_ALLELE_VALUE},
    {NULL, PART_UNKNOWN},
};

static const struct step in_others[] = {{NULL, PART_UNKNOWN}};

const struct step *rcmf_find_step(enum part parent, const char *tag)
{
    static const struct step *const lists[] = {
        [PART_UNKNOWN] = in_others,    [PART_FILE] = in_file,   [PART_HEADER] = in_file + 1,
        [PART_SPECIMEN] = in_specimen, [PART_LOCUS] = in_locus, [PART_ALLELE] = in_allele};
    const struct step *step = parent <= PART_ALLELE ? lists[parent] : in_others;
    while (step->tag != NULL && (step->tag[0] != tag[0] || strcmp(step->tag, tag) != 0)) {
        step++;
    }
    return step;
}
