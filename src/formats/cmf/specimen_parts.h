/* What each element of a Rapid or CMF 3 file means. The two share most tags, and none clash. */
#ifndef RCMF_FORMATS_CMF_SPECIMEN_PARTS_H
#define RCMF_FORMATS_CMF_SPECIMEN_PARTS_H

enum part {
    PART_UNKNOWN,
    /* These hold elements. */
    PART_FILE,
    PART_HEADER,
    PART_SPECIMEN,
    PART_LOCUS,
    PART_ALLELE,
    /* These hold a value. */
    PART_UNUSED,
    PART_HEADER_FIELD,
    PART_FILE_KIT,
    PART_FILE_BATCH,
    PART_BOOKING_FIELD,
    PART_LOCUS_NAME,
    PART_LOCUS_KIT,
    PART_LOCUS_BATCH,
    PART_LOCUS_DETAIL,
    PART_ALLELE_VALUE
};

struct step {
    const char *tag; /* NULL for PART_UNKNOWN */
    enum part part;
    int field; /* of the header or the booking */
};

const struct step *rcmf_find_step(enum part parent, const char *tag);

#endif
