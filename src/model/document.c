#include "model/document.h"

#include "base/limits.h"

static const struct {
    const char *tag;
    size_t limit;
    bool is_required;
} fields[FIELD_COUNT] = {
    [RCMF_SPECIMENID] = {"SPECIMENID", 24, true},
    [RCMF_SPECIMENCATEGORY] = {"SPECIMENCATEGORY", 32, true},
    [RCMF_SID] = {"SID", 32, false},
    [RCMF_FBI_NUMBER_UCN] = {"FBI_NUMBER_UCN", 9, false},
    [RCMF_UNIQUEEVENTID] = {"UNIQUEEVENTID", 32, true},
    [RCMF_BOOKINGCUSTOMID] = {"BOOKINGCUSTOMID", 32, false},
    [RCMF_ARRESTINGCUSTOMID] = {"ARRESTINGCUSTOMID", 32, false},
    [RCMF_ARRESTDATE] = {"ARRESTDATE", 0, false},
    [RCMF_FINGERPRINTDATE] = {"FINGERPRINTDATE", 0, true},
    [RCMF_ARRESTOFFENSECATEGORY] = {"ARRESTOFFENSECATEGORY", 300, true},
    [RCMF_SPECIMENCOMMENT] = {"SPECIMENCOMMENT", 512, false},
    [RCMF_ALTSOURCEORI] = {"ALTSOURCEORI", 10, false},
    [RCMF_SWABID] = {"SWABID", 0, false},
};

const char *rcmf_field_tag(rcmf_field field)
{
    return (size_t)field < FIELD_COUNT ? fields[field].tag : NULL;
}

size_t rcmf_field_limit(rcmf_field field)
{
    return fields[field].limit;
}

bool rcmf_field_is_required(rcmf_field field)
{
    return fields[field].is_required;
}

bool rcmf_field_is_person_id(rcmf_field field)
{
    return field == RCMF_SID || field == RCMF_FBI_NUMBER_UCN;
}

const char *rcmf_header_tag(enum header_field field)
{
    static const char *const tags[HEADER_FIELD_COUNT] = {
        "MESSAGEVERSION", "MESSAGEID", "MESSAGEDATETIME", "MSGCREATORUSERID",
        "DESTINATIONORI", "SOURCEORI", "ALTSOURCEORI",    "INSTRUMENTID",
        "MANUFACTURER",   "MODEL",     "SOFTWAREVERSION"};
    return tags[field];
}

static rcmf_status set_text(struct document *document, const char **slot, const char *text)
{
    if (!rcmf_arena_adopt(&document->arena, &text)) {
        return RCMF_NO_MEMORY;
    }
    *slot = text;
    return RCMF_OK;
}

rcmf_status rcmf_document_add_sample(struct document *document, const char *id, int64_t line,
                                     rcmf_sample **sample)
{
    rcmf_sample **samples =
        rcmf_arena_grow(&document->arena, document->samples, &document->sample_capacity,
                        document->sample_count + 1, sizeof(rcmf_sample *));
    if (samples == NULL) {
        return RCMF_NO_MEMORY;
    }
    document->samples = samples;
    *sample = rcmf_arena_alloc(&document->arena, sizeof **sample);
    if (*sample == NULL) {
        return RCMF_NO_MEMORY;
    }
    **sample = (rcmf_sample){.document = document, .line = line};
    TRY(set_text(document, &(*sample)->id, id));
    samples[document->sample_count++] = *sample;
    return RCMF_OK;
}

rcmf_status rcmf_document_add_booking(struct document *document, int64_t line,
                                      rcmf_booking **booking)
{
    rcmf_booking **bookings =
        rcmf_arena_grow(&document->arena, document->bookings, &document->booking_capacity,
                        document->booking_count + 1, sizeof(rcmf_booking *));
    if (bookings == NULL) {
        return RCMF_NO_MEMORY;
    }
    document->bookings = bookings;
    *booking = rcmf_arena_alloc(&document->arena, sizeof **booking);
    if (*booking == NULL) {
        return RCMF_NO_MEMORY;
    }
    **booking = (rcmf_booking){.document = document, .line = line};
    bookings[document->booking_count++] = *booking;
    return RCMF_OK;
}

rcmf_status rcmf_document_add_part(struct document *document, rcmf_part part)
{
    rcmf_part *parts = rcmf_arena_grow(&document->arena, document->parts, &document->part_capacity,
                                       document->part_count + 1, sizeof *parts);
    if (parts == NULL) {
        return RCMF_NO_MEMORY;
    }
    document->parts = parts;
    parts[document->part_count++] = part;
    return RCMF_OK;
}

rcmf_status rcmf_header_set(struct document *document, enum header_field field, const char *text,
                            int64_t line)
{
    document->header.lines[field] = line;
    return set_text(document, &document->header.values[field], text);
}

rcmf_status rcmf_booking_set(struct document *document, rcmf_booking *booking, rcmf_field field,
                             const char *text, int64_t line)
{
    booking->lines[field] = line;
    return set_text(document, &booking->values[field], text);
}

rcmf_status rcmf_sample_add_locus(struct document *document, rcmf_sample *sample, const char *name,
                                  int64_t line, rcmf_locus **locus, struct error *error)
{
    if (sample->locus_count >= LIMIT_LOCI) {
        return FAIL_INPUT(error, CAUSE_LIMIT, line, "one sample has more than the limit of %d loci",
                          LIMIT_LOCI);
    }
    rcmf_locus *loci = rcmf_arena_grow(&document->arena, sample->loci, &sample->locus_capacity,
                                       sample->locus_count + 1, sizeof *loci);
    if (loci == NULL) {
        return RCMF_NO_MEMORY;
    }
    sample->loci = loci;
    *locus = &loci[sample->locus_count];
    **locus = (rcmf_locus){.match = rcmf_catalog_match(document->catalog, name), .line = line};
    const struct marker *marker = (*locus)->match.marker;
    if (marker != NULL && rcmf_equal(marker->name, name)) {
        (*locus)->name = marker->name;
    } else {
        TRY(set_text(document, &(*locus)->name, name));
    }
    sample->locus_count++;
    return RCMF_OK;
}

rcmf_status rcmf_locus_add_allele(struct document *document, rcmf_locus *locus, const char *written,
                                  int64_t line, struct error *error)
{
    if (locus->allele_count >= LIMIT_ALLELES) {
        return FAIL_INPUT(error, CAUSE_LIMIT, line,
                          "one locus has more than the limit of %d alleles", LIMIT_ALLELES);
    }
    struct allele *alleles =
        rcmf_arena_grow(&document->arena, locus->alleles, &locus->allele_capacity,
                        locus->allele_count + 1, sizeof *alleles);
    if (alleles == NULL) {
        return RCMF_NO_MEMORY;
    }
    locus->alleles = alleles;
    TRY(set_text(document, &written, written));
    alleles[locus->allele_count] = rcmf_allele_parse(written);
    alleles[locus->allele_count++].line = line;
    return RCMF_OK;
}

rcmf_status rcmf_detail_add(struct document *document, struct detail **details, const char *name,
                            const char *value)
{
    struct detail *detail = rcmf_arena_alloc(&document->arena, sizeof *detail);
    if (detail == NULL) {
        return RCMF_NO_MEMORY;
    }
    TRY(set_text(document, &detail->name, name));
    TRY(set_text(document, &detail->value, value));
    detail->next = *details;
    *details = detail;
    return RCMF_OK;
}

const char *rcmf_detail_find(const struct detail *details, const char *name)
{
    while (details != NULL && !rcmf_equal(details->name, name)) {
        details = details->next;
    }
    return details == NULL ? NULL : details->value;
}

void rcmf_document_reset(struct document *document)
{
    rcmf_arena_reset(&document->arena);
    *document = (struct document){.catalog = document->catalog,
                                  .file = document->file,
                                  .format = document->format,
                                  .arena = document->arena};
}

void rcmf_document_release(struct document *document)
{
    rcmf_arena_release(&document->arena);
    *document = (struct document){0};
}

const char *rcmf_sample_specimen_id(const rcmf_sample *sample)
{
    const char *id = sample->booking == NULL ? NULL : sample->booking->values[RCMF_SPECIMENID];
    return id != NULL ? id : sample->id;
}

const char *rcmf_booking_name(const rcmf_booking *booking)
{
    const char *id = booking->values[RCMF_SPECIMENID];
    return id != NULL ? id : booking->values[RCMF_SWABID];
}

const rcmf_locus *rcmf_sample_find_locus(const rcmf_sample *sample, const struct marker *marker)
{
    for (size_t i = 0; i < sample->locus_count; i++) {
        if (sample->loci[i].match.marker == marker) {
            return &sample->loci[i];
        }
    }
    return NULL;
}

bool rcmf_locus_is_partial(const rcmf_locus *locus)
{
    const char *mark = rcmf_detail_find(locus->details, DETAIL_PARTIAL);
    return mark != NULL && !rcmf_same_name(mark, "false") && !rcmf_same_name(mark, "0");
}

struct allele_set rcmf_locus_alleles(const rcmf_locus *locus)
{
    return (struct allele_set){locus->alleles, locus->allele_count};
}

struct place rcmf_sample_place(const rcmf_sample *sample, const rcmf_locus *locus)
{
    const struct document *origin = locus == NULL ? NULL : locus->origin;
    return (struct place){.file = (origin != NULL ? origin : sample->document)->file,
                          .line = locus == NULL ? sample->line : locus->line,
                          .specimen = rcmf_sample_specimen_id(sample),
                          .locus = locus == NULL ? NULL : locus->name};
}

struct place rcmf_booking_place(const rcmf_booking *booking, rcmf_field field)
{
    const struct document *origin = booking->origins[field];
    return (struct place){.file = (origin != NULL ? origin : booking->document)->file,
                          .line = booking->lines[field] > 0 ? booking->lines[field] : booking->line,
                          .specimen = rcmf_booking_name(booking)};
}
