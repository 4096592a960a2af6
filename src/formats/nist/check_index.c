#include "formats/nist/checks.h"

static rcmf_part listed_part(const struct nist_row *row)
{
    return (rcmf_part){.type = rcmf_nist_number(rcmf_nist_item(row, 1), NIST_HIGHEST_TYPE),
                       .idc = rcmf_nist_number(rcmf_nist_item(row, 2), NIST_HIGHEST_IDC)};
}

static void check_entries(struct nist_transaction *transaction, const struct nist_field *index)
{
    const struct nist_record *header = transaction->records[0];
    const rcmf_part first = listed_part(&index->rows[0]);
    if (first.type != NIST_HEADER || first.idc < 0 || (size_t)first.idc != index->row_count - 1) {
        rcmf_nist_fault(transaction, RULE_NIST_INDEX, rcmf_nist_spot(header, NIST_FIELD_INDEX),
                        "the index must start with 1 and the number of records that it lists, "
                        "which is %zu",
                        index->row_count - 1);
    }
    for (size_t i = 0; i < index->row_count; i++) {
        const struct nist_row *row = &index->rows[i];
        const rcmf_part part = listed_part(row);
        const bool is_pair = transaction->is_xml || row->count == 2;
        if (!is_pair || (i > 0 && (part.type <= NIST_HEADER || part.idc < 0))) {
            rcmf_nist_fault(
                transaction, RULE_NIST_INDEX, rcmf_nist_row_spot(header, NIST_FIELD_INDEX, row),
                "entry %zu of the index must be two numbers: a record type and an IDC", i + 1);
        }
    }
}

static void compare_entry(struct nist_transaction *transaction, const struct nist_record *record,
                          rcmf_part listed)
{
    const rcmf_part part = record->part;
    if (listed.type > NIST_HEADER && listed.type != part.type) {
        rcmf_nist_fault(transaction, RULE_NIST_INDEX, rcmf_nist_spot(record, 0),
                        "this is a Type-%d record, where 1.003 lists one of Type %d; list the "
                        "records in the order in which they stand",
                        part.type, listed.type);
    } else if (listed.idc >= 0 && part.idc >= 0 && listed.idc != part.idc) {
        rcmf_nist_fault(transaction, RULE_NIST_IDC, rcmf_nist_spot(record, NIST_FIELD_IDC),
                        "the record's IDC is %d, but 1.003 gives it %d; make them agree", part.idc,
                        listed.idc);
    }
}

/* The XML schema sorts records by type, so there the index may be in any order. */
static size_t find_entry(const struct nist_field *index, const bool *is_taken, rcmf_part part)
{
    for (size_t i = 1; i < index->row_count && i < NIST_LIMIT_RECORDS; i++) {
        const rcmf_part listed = listed_part(&index->rows[i]);
        if (!is_taken[i] && listed.type == part.type && (listed.idc == part.idc || part.idc < 0)) {
            return i;
        }
    }
    return SIZE_MAX;
}

static void compare_records(struct nist_transaction *transaction, const struct nist_field *index)
{
    bool is_taken[NIST_LIMIT_RECORDS] = {true};
    const struct nist_record *first_unlisted = NULL;
    size_t unlisted = 0;
    for (size_t i = 1; i < transaction->record_count; i++) {
        const struct nist_record *record = transaction->records[i];
        const size_t entry = transaction->is_xml ? find_entry(index, is_taken, record->part) : i;
        if (entry < index->row_count) {
            is_taken[entry] = true;
            compare_entry(transaction, record, listed_part(&index->rows[entry]));
        } else if (unlisted++ == 0) {
            first_unlisted = record;
        }
    }
    if (first_unlisted != NULL) {
        rcmf_nist_fault(transaction, RULE_NIST_INDEX, rcmf_nist_spot(first_unlisted, 0),
                        "1.003 does not list this Type-%d record (%zu unlisted in all); list each "
                        "record with its IDC, or remove it",
                        first_unlisted->part.type, unlisted);
    }
    for (size_t i = 1; i < index->row_count; i++) {
        if (i >= NIST_LIMIT_RECORDS || !is_taken[i]) {
            rcmf_nist_fault(
                transaction, RULE_NIST_INDEX,
                rcmf_nist_row_spot(transaction->records[0], NIST_FIELD_INDEX, &index->rows[i]),
                "the transaction lacks the record in entry %zu of the index; add it, or remove "
                "the entry",
                i + 1);
            return;
        }
    }
}

void rcmf_nist_check_index(struct nist_transaction *transaction)
{
    const struct nist_record *header = transaction->records[0];
    const struct nist_field *index = rcmf_nist_field(header, NIST_FIELD_INDEX);
    if (index == NULL) {
        rcmf_nist_fault(transaction, RULE_NIST_INDEX, rcmf_nist_spot(header, NIST_FIELD_INDEX),
                        "the index of records is missing; add it");
    } else {
        check_entries(transaction, index);
        compare_records(transaction, index);
    }
    for (size_t i = 1; i < transaction->record_count; i++) {
        const struct nist_record *record = transaction->records[i];
        if (record->part.idc < 0) {
            rcmf_nist_fault(transaction, RULE_NIST_IDC, rcmf_nist_spot(record, NIST_FIELD_IDC),
                            "the record's IDC is missing, or is no number of up to 9 digits; give "
                            "it the one that 1.003 lists");
        }
    }
}
