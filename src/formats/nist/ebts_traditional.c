/* Writes a DoD EBTS 4.1 transaction in the traditional encoding. */
#include "formats/nist/ebts.h"

#include <stdio.h>

/* The separators, to stand in string literals. */
#define FS "\x1C"
#define GS "\x1D"
#define RS "\x1E"
#define US "\x1F"

static const char *or_empty(const char *text)
{
    return text != NULL ? text : "";
}

/* `fields` has a GS before each field, and is emptied. The length counts its own digits. */
static void put_record(rcmf_bytes *out, int type, rcmf_bytes *fields)
{
    char head[NIST_TAG_SIZE];
    size_t length = 0;
    for (size_t assumed = 1; assumed != length;) {
        assumed = length;
        length =
            (size_t)snprintf(head, sizeof head, "%d.001:%zu", type, assumed) + fields->size + 1;
    }
    rcmf_bytes_printf(out, "%s%s" FS, head, rcmf_bytes_text(fields));
    out->failed = out->failed || fields->failed;
    rcmf_bytes_truncate(fields, 0);
}

static void put_header(const struct ebts *ebts, rcmf_bytes *fields)
{
    char stamp[NIST_STAMP_SIZE];
    rcmf_bytes_append_string(fields, GS "1.002:0502");
    rcmf_bytes_append_string(fields, GS "1.003:1" US "2" RS "2" US "0" RS "18" US "1");
    rcmf_bytes_printf(fields, GS "1.004:%s", ebts->type);
    rcmf_bytes_printf(fields, GS "1.005:%.8s", rcmf_nist_format_stamp(&ebts->today, stamp));
    rcmf_bytes_printf(fields, GS "1.007:%s", ebts->destination);
    rcmf_bytes_printf(fields, GS "1.008:%s", ebts->origin);
    rcmf_bytes_printf(fields, GS "1.009:%s", ebts->control_number);
    rcmf_bytes_append_string(fields, GS "1.011:00.00" GS "1.012:00.00");
    rcmf_bytes_append_string(fields, GS "1.013:DoD EBTS" US "v4.1");
    rcmf_bytes_printf(fields, GS "1.014:%sZ", rcmf_nist_format_stamp(&ebts->now, stamp));
}

static void put_description(const struct ebts *ebts, rcmf_bytes *fields)
{
    rcmf_bytes_append_string(fields, GS "2.002:0");
    for (size_t i = 0; rcmf_ebts_field_at(i) != NULL; i++) {
        const struct ebts_field *field = rcmf_ebts_field_at(i);
        if (ebts->booking[field->field] != NULL) {
            rcmf_bytes_printf(fields, GS "2.%03u:%s%s", (unsigned)field->number,
                              field->item == 2 ? US : "", ebts->booking[field->field]);
        }
    }
}

static void put_locus(const struct ebts_locus *locus, rcmf_bytes *fields)
{
    /* Alleles were found, the locus was analysed, and the call is precise. */
    rcmf_bytes_printf(fields, "%d" US "%d" US "1" US "1" US "1", locus->is_y ? 2 : 0,
                      locus->number);
    for (size_t i = 0; i < STR_MOST_ALLELES; i++) {
        rcmf_bytes_printf(fields, US "%s", or_empty(locus->alleles[i]));
    }
    rcmf_bytes_printf(fields, US "%s" US US US "%d" US "%s" US US, or_empty(locus->batch),
                      locus->kit, locus->kit_name);
}

static void put_dna(const struct ebts *ebts, rcmf_bytes *fields)
{
    char stamp[NIST_STAMP_SIZE];
    rcmf_bytes_append_string(fields, GS "18.002:1");
    rcmf_bytes_printf(fields, GS "18.003:%s" US "%s" US "%s" US US US US,
                      ebts->codes[CODE_UNIT_TYPE], ebts->codes[CODE_LAB_TYPE],
                      ebts->codes[CODE_ACCREDITATION]);
    rcmf_bytes_printf(fields, GS "18.004:%s", ebts->codes[CODE_SOURCE]);
    rcmf_bytes_printf(fields, GS "18.005:%s", ebts->codes[CODE_ANALYSES]);
    rcmf_bytes_printf(fields, GS "18.006:%s" US US US US US US US, ebts->codes[CODE_DONOR]);
    rcmf_bytes_printf(fields, GS "18.010:%s" US "%s", ebts->codes[CODE_CELL_TYPE],
                      or_empty(ebts->codes[CODE_ORIGIN]));
    rcmf_bytes_append_string(fields, GS "18.011:0");
    rcmf_bytes_printf(fields, GS "18.013:%sZ", rcmf_nist_format_stamp(&ebts->collected, stamp));
    rcmf_bytes_printf(fields, GS "18.014:%sZ", rcmf_nist_format_stamp(&ebts->now, stamp));
    rcmf_bytes_printf(fields, GS "18.015:%s" US "%s" US "%s" US "%s" US "%s",
                      ebts->codes[CODE_PROFILE_TYPE], or_empty(ebts->codes[CODE_RESULT]),
                      ebts->profile_id, or_empty(ebts->codes[CODE_MESSAGE]),
                      or_empty(ebts->codes[CODE_PROFILE_COMMENT]));
    for (size_t i = 0; i < ebts->locus_count; i++) {
        rcmf_bytes_append_string(fields, i == 0 ? GS "18.016:" : RS);
        put_locus(&ebts->loci[i], fields);
    }
    if (ebts->codes[CODE_COMMENT] != NULL) {
        rcmf_bytes_printf(fields, GS "18.022:%s", ebts->codes[CODE_COMMENT]);
    }
    rcmf_bytes_append_string(fields, GS "18.992:0");
}

void rcmf_ebts_write_traditional(const struct ebts *ebts, rcmf_bytes *out)
{
    rcmf_bytes fields = {0};
    put_header(ebts, &fields);
    put_record(out, NIST_HEADER, &fields);
    put_description(ebts, &fields);
    put_record(out, NIST_DESCRIPTION, &fields);
    put_dna(ebts, &fields);
    put_record(out, NIST_DNA, &fields);
    rcmf_bytes_release(&fields);
}
