/* What a Type-18 record says besides its calls: kept for conversion to carry, or to list as lost.
 */
#include "formats/nist/type18.h"

#include <inttypes.h>
#include <stdio.h>

const struct dna_code_detail rcmf_type18_codes[CODE_COUNT] = {
    [CODE_UNIT_TYPE] = {"UNITTYPE", DNA_LABORATORY, 1},
    [CODE_LAB_TYPE] = {"LABTYPE", DNA_LABORATORY, 2},
    [CODE_ACCREDITATION] = {"ACCREDITATION", DNA_LABORATORY, 3},
    [CODE_SOURCE] = {"SOURCEAGENCY", DNA_SOURCE, 1},
    [CODE_ANALYSES] = {"ANALYSESFLAG", DNA_ANALYSES, 1, "1"},
    [CODE_DONOR] = {"DONORCODE", DNA_DONOR, 1, "0"},
    [CODE_CELL_TYPE] = {"CELLULARTYPE", DNA_SAMPLE_TYPE, 1},
    [CODE_ORIGIN] = {"SAMPLEORIGIN", DNA_SAMPLE_TYPE, 2},
    [CODE_PROFILE_TYPE] = {"PROFILETYPE", DNA_PROFILE, 1, "0"},
    [CODE_RESULT] = {"PROFILERESULT", DNA_PROFILE, DNA_ITEM_RESULT},
    [CODE_MESSAGE] = {"PROFILEMESSAGE", DNA_PROFILE, 4},
    [CODE_PROFILE_COMMENT] = {"PROFILECOMMENT", DNA_PROFILE, 5},
    [CODE_COMMENT] = {"DNACOMMENT", DNA_COMMENT, 1}};

/* The 2011 edition has no code for a tooth, so its last two cellular types are one lower. */
static const char *in_later_edition(const struct nist_transaction *transaction,
                                    const char *cell_type)
{
    if (!rcmf_equal(rcmf_nist_value(transaction->records[0], NIST_FIELD_VERSION, 1), "0500")) {
        return cell_type;
    }
    return rcmf_equal(cell_type, "9") ? "10" : rcmf_equal(cell_type, "10") ? "11" : cell_type;
}

static rcmf_status read_codes(const struct nist_transaction *transaction,
                              const struct nist_record *record, rcmf_sample *sample)
{
    const bool is_unsaid = rcmf_is_blank(rcmf_nist_value(record, DNA_DONOR, 1)) ||
                           rcmf_is_blank(rcmf_nist_value(record, DNA_PROFILE, 1));
    for (size_t i = 0; i < CODE_COUNT; i++) {
        const struct dna_code_detail *code = &rcmf_type18_codes[i];
        const char *value = rcmf_nist_value(record, code->field, code->item);
        value = i == CODE_CELL_TYPE ? in_later_edition(transaction, value) : value;
        /* A record that does not say who gave the sample must not come to name its subject. */
        value = i == CODE_DONOR && is_unsaid ? "2" : value;
        if (!rcmf_is_blank(value) && !rcmf_equal(value, code->usual)) {
            TRY(rcmf_detail_add(transaction->reading->document, &sample->details, code->name,
                                value));
        }
    }
    return RCMF_OK;
}

static rcmf_status read_collection_date(struct document *document, const struct nist_record *record,
                                        rcmf_sample *sample)
{
    const char *collected = rcmf_nist_value(record, DNA_COLLECTED, 1);
    struct datetime time;
    char iso[DATETIME_SIZE + 1] = "";
    if (rcmf_nist_parse_gmt(collected, &time)) {
        rcmf_datetime_format(&time, iso);
        iso[DATETIME_SIZE - 1] = 'Z';
        collected = iso;
    }
    return *collected == '\0'
               ? RCMF_OK
               : rcmf_detail_add(document, &sample->details, DETAIL_COLLECTED, collected);
}

/* Whether the sample has the item in some form, or it is only the record's frame. */
static bool is_read(uint32_t field, size_t item, const char *value)
{
    for (size_t i = 0; i < CODE_COUNT; i++) {
        if (rcmf_type18_codes[i].field == field && rcmf_type18_codes[i].item == item) {
            return true;
        }
    }
    switch (field) {
    case DNA_TECHNOLOGY:
        return rcmf_equal(value, "0");
    case DNA_PROFILE:
        return item == DNA_ITEM_PROFILE_ID;
    case DNA_STR:
        return item <= STR_BATCH || item == STR_KIT || item == STR_KIT_NAME;
    default:
        return field <= NIST_FIELD_IDC || field == DNA_COLLECTED || field == DNA_SUBJECT_LINK;
    }
}

static bool has_unread(const struct nist_field *field)
{
    for (size_t i = 0; i < field->row_count; i++) {
        for (size_t item = 1; item <= field->rows[i].count; item++) {
            const char *value = rcmf_nist_item(&field->rows[i], item);
            if (!rcmf_is_blank(value) && !is_read(field->number, item, value)) {
                return true;
            }
        }
    }
    return false;
}

static bool is_read_in_part(uint32_t field)
{
    return is_read(field, 1, "0");
}

rcmf_status rcmf_type18_read_details(const struct nist_transaction *transaction,
                                     const struct nist_record *record, rcmf_sample *sample)
{
    struct document *document = transaction->reading->document;
    /* The values stay behind, as some are personal. A list of details grows at its front. */
    for (size_t i = record->field_count; i > 0; i--) {
        const struct nist_field *field = &record->fields[i - 1];
        if (has_unread(field)) {
            char name[NIST_TAG_SIZE];
            (void)snprintf(name, sizeof name, "%s18.%03" PRIu32,
                           is_read_in_part(field->number) ? "part of " : "", field->number);
            TRY(rcmf_detail_add(document, &sample->details, name, "given"));
        }
    }
    TRY(read_codes(transaction, record, sample));
    return read_collection_date(document, record, sample);
}
