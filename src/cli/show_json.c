#include "cli/findings.h"
#include "cli/show.h"

static void json_sample(struct json *json, const rcmf_sample *sample)
{
    rcmf_cli_json_open_row(json, NULL, '{');
    rcmf_cli_json_text(json, "id", rcmf_sample_id(sample));
    rcmf_cli_json_open(json, "loci", '{');
    for (size_t i = 0; i < rcmf_sample_locus_count(sample); i++) {
        const rcmf_locus *locus = rcmf_sample_locus(sample, i);
        rcmf_cli_json_open(json, rcmf_locus_name(locus), '[');
        for (size_t j = 0; j < rcmf_locus_allele_count(locus); j++) {
            rcmf_cli_json_text(json, NULL, rcmf_locus_allele(locus, j));
        }
        rcmf_cli_json_close(json, ']');
    }
    rcmf_cli_json_close(json, '}');
    rcmf_cli_json_close(json, '}');
}

static void json_booking(struct json *json, const rcmf_booking *booking)
{
    rcmf_cli_json_open_row(json, NULL, '{');
    for (rcmf_field field = RCMF_SPECIMENID; rcmf_field_tag(field) != NULL; field++) {
        const char *value = rcmf_booking_value(booking, field);
        if (value != NULL) {
            rcmf_cli_json_text(json, rcmf_field_tag(field), value);
        }
    }
    rcmf_cli_json_close(json, '}');
}

static void json_parts(struct json *json, const rcmf_records *records)
{
    rcmf_cli_json_open(json, "records", '[');
    for (size_t i = 0; i < rcmf_records_part_count(records); i++) {
        const rcmf_part *part = rcmf_records_part(records, i);
        rcmf_cli_json_open_row(json, NULL, '{');
        rcmf_cli_json_if_known(json, "type", rcmf_part_type(part));
        rcmf_cli_json_if_known(json, "idc", rcmf_part_idc(part));
        rcmf_cli_json_if_known(json, "offset", rcmf_part_offset(part));
        rcmf_cli_json_if_known(json, "length", rcmf_part_length(part));
        rcmf_cli_json_close(json, '}');
    }
    rcmf_cli_json_close(json, ']');
}

void rcmf_cli_show_json(const struct showing *showing)
{
    const rcmf_records *records = showing->records;
    struct json json = {&showing->call->out};
    rcmf_cli_json_open(&json, NULL, '{');
    rcmf_cli_json_text(&json, "format", rcmf_records_format(records));
    rcmf_cli_json_open(&json, "samples", '[');
    for (size_t i = 0; i < rcmf_records_sample_count(records); i++) {
        const rcmf_sample *sample = rcmf_records_sample(records, i);
        if (rcmf_sample_locus_count(sample) > 0) {
            json_sample(&json, sample);
        }
    }
    rcmf_cli_json_close(&json, ']');
    rcmf_cli_json_open(&json, "bookings", '[');
    for (size_t i = 0; i < rcmf_records_booking_count(records); i++) {
        json_booking(&json, rcmf_records_booking(records, i));
    }
    rcmf_cli_json_close(&json, ']');
    if (rcmf_records_part_count(records) > 0) {
        json_parts(&json, records);
    }
    rcmf_cli_json_findings(&json, showing->call->findings);
    rcmf_cli_json_close(&json, '}');
}
