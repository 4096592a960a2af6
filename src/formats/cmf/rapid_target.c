/* convert --to rapid. */
#include "formats/cmf/draft.h"
#include "formats/cmf/rapid_writer.h"
#include "formats/registry.h"
#include "rules/rapid.h"

enum {
    LONGEST_ORI = 10
};

static const char *const carried[] = {"MESSAGEID",
                                      "MESSAGEDATETIME",
                                      "MSGCREATORUSERID",
                                      "DESTINATIONORI",
                                      "SOURCEORI",
                                      "ALTSOURCEORI",
                                      "INSTRUMENTID",
                                      "MANUFACTURER",
                                      "MODEL",
                                      "SOFTWAREVERSION",
                                      "SPECIMENCATEGORY",
                                      "SID",
                                      "FBI_NUMBER_UCN",
                                      "UNIQUEEVENTID",
                                      "BOOKINGCUSTOMID",
                                      "ARRESTINGCUSTOMID",
                                      "ARRESTDATE",
                                      "FINGERPRINTDATE",
                                      "ARRESTOFFENSECATEGORY",
                                      "SPECIMENCOMMENT",
                                      "KIT",
                                      "BATCHID",
                                      NULL};

static void fill_device(struct draft *draft, struct header *header)
{
    static const enum setting settings[] = {SETTING_INSTRUMENT_ID, SETTING_MANUFACTURER,
                                            SETTING_MODEL, SETTING_SOFTWARE_VERSION};
    const struct header *source = &draft->document->header;
    /* The site's make and model describe the site's instrument, and no other. */
    const bool is_sites = rcmf_is_blank(source->values[HEADER_INSTRUMENTID]);
    for (enum header_field field = HEADER_INSTRUMENTID; field < HEADER_FIELD_COUNT; field++) {
        const enum setting setting = settings[field - HEADER_INSTRUMENTID];
        header->values[field] = rcmf_supply(
            draft->writing,
            &(struct need){.tag = rcmf_header_tag(field),
                           .is_optional = field != HEADER_INSTRUMENTID,
                           .own = source->values[field],
                           .site = is_sites ? rcmf_setting(draft->writing->context, setting) : NULL,
                           .site_key = rcmf_setting_key(setting)});
    }
}

/* A livescan transaction names the arresting agency with its one subject. */
static const char *arresting_agency(const struct draft *draft, const struct header *header)
{
    const rcmf_booking *booking = draft->document->samples[0]->booking;
    const char *ori = booking == NULL ? NULL : booking->values[RCMF_ALTSOURCEORI];
    return rcmf_same_ori(ori, header->values[HEADER_SOURCEORI]) ||
                   rcmf_same_ori(ori, header->values[HEADER_DESTINATIONORI])
               ? NULL
               : ori;
}

static struct header make_header(struct draft *draft)
{
    const char *const *source = draft->document->header.values;
    struct header header = {0};
    header.values[HEADER_MESSAGEID] = rcmf_supply(
        draft->writing, &(struct need){.tag = "MESSAGEID", .own = source[HEADER_MESSAGEID]});
    header.values[HEADER_MESSAGEDATETIME] = rcmf_draft_file_time(draft, "MESSAGEDATETIME");
    header.values[HEADER_MSGCREATORUSERID] = rcmf_draft_submitter(draft, "MSGCREATORUSERID");
    for (enum header_field field = HEADER_DESTINATIONORI; field <= HEADER_SOURCEORI; field++) {
        header.values[field] = rcmf_draft_ori(draft, field, rcmf_header_tag(field), LONGEST_ORI);
    }
    const char *other = source[HEADER_ALTSOURCEORI];
    header.values[HEADER_ALTSOURCEORI] = rcmf_supply(
        draft->writing,
        &(struct need){.tag = "ALTSOURCEORI",
                       .is_optional = true,
                       .own = rcmf_is_blank(other) ? arresting_agency(draft, &header) : other});
    fill_device(draft, &header);
    return header;
}

static void fill_booking(struct draft *draft, const rcmf_sample *sample, rcmf_booking *booking)
{
    struct writing *writing = draft->writing;
    const char **values = booking->values;
    values[RCMF_SPECIMENID] =
        rcmf_draft_specimen_id(draft, sample, rcmf_field_limit(RCMF_SPECIMENID));
    values[RCMF_SPECIMENCATEGORY] = rcmf_draft_category(draft, sample, 0);
    for (rcmf_field field = RCMF_SID; field <= RCMF_SPECIMENCOMMENT; field++) {
        const struct need need = rcmf_booking_need(writing, sample, field);
        const bool is_date = field == RCMF_ARRESTDATE || field == RCMF_FINGERPRINTDATE;
        values[field] = is_date ? rcmf_draft_date(draft, &need) : rcmf_supply(writing, &need);
    }
    if (values[RCMF_SID] == NULL && values[RCMF_FBI_NUMBER_UCN] == NULL) {
        /* One of the two is required. This asks for the one that the site's level uses. */
        const bool is_federal = rcmf_setting_is(writing->context, SETTING_AGENCY_LEVEL, "federal");
        struct need need =
            rcmf_booking_need(writing, sample, is_federal ? RCMF_FBI_NUMBER_UCN : RCMF_SID);
        need.is_optional = false;
        (void)rcmf_supply(writing, &need);
    }
}

/* Reading leaves out a locus that it does not know, with a warning. Tidying must not lose it. */
static void refuse_lost_loci(const struct report *report)
{
    const rcmf_findings *findings = report->findings;
    for (size_t i = findings->count; i > 0; i--) {
        const rcmf_finding *finding = &findings->items[i - 1];
        if (finding->rule == rcmf_rule_at(RULE_LOCUS_UNLISTED) &&
            rcmf_equal(finding->place.file, report->file)) {
            rcmf_report(report, RULE_CONVERT_LOCUS_UNKNOWN,
                        &(struct place){.line = finding->place.line},
                        "tidying would lose a locus whose name is not known; correct the name, or "
                        "add it to the site file under catalog.loci");
            return;
        }
    }
}

static rcmf_status write_file(struct draft *draft, rcmf_bytes *out)
{
    struct writing *writing = draft->writing;
    const struct document *document = draft->document;
    const size_t count = document->sample_count;
    const rcmf_sample **samples = rcmf_arena_array(&writing->arena, count, sizeof(rcmf_sample *));
    rcmf_booking *bookings = rcmf_arena_array(&writing->arena, count, sizeof *bookings);
    if (samples == NULL || bookings == NULL) {
        return RCMF_NO_MEMORY;
    }
    if (draft->is_tidying) {
        refuse_lost_loci(&writing->report);
    }
    const struct header header = make_header(draft);
    rcmf_report_uncarried(writing, carried);
    for (size_t i = 0; i < count; i++) {
        rcmf_sample *sample = document->samples[i];
        fill_booking(draft, sample, &bookings[i]);
        sample->booking = &bookings[i];
        for (size_t j = 0; j < sample->locus_count; j++) {
            rcmf_locus *locus = &sample->loci[j];
            locus->kit = rcmf_draft_kit(draft, sample, locus);
            locus->batch = rcmf_draft_batch(draft, sample, locus);
        }
        samples[i] = sample;
    }
    return rcmf_write_rapid(&header, samples, count, out);
}

static rcmf_status convert(struct writing *writing)
{
    return rcmf_draft_write(writing, TO_RAPID, write_file);
}

const struct target rcmf_target_rapid = {"rapid", convert, .is_validated = true};
