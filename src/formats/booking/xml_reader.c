/* Bookings in any XML: fields go by their local names, or by the site's paths. */
#include "base/xml_reader.h"
#include "formats/booking/outline.h"
#include "formats/registry.h"

struct xml_walk {
    struct outline *outline;
    struct error *error;
};

/* For text beside an element. No reading of it is sure, and to pass it over would cut the value. */
static rcmf_status check_unmixed(const struct xml_walk *walk, const struct xml_element *element)
{
    if (element->text_is_space || !rcmf_outline_is_at_field(walk->outline)) {
        return RCMF_OK;
    }
    return FAIL_INPUT(walk->error, CAUSE_SYNTAX, element->line,
                      "a field holds both text and an element; write it as plain text, with &lt; "
                      "for <");
}

static rcmf_status on_start(void *state, const struct xml_element *element)
{
    const struct xml_walk *walk = state;
    TRY(check_unmixed(walk, element));
    rcmf_outline_enter(walk->outline, element->name, STEP_PLAIN, element->line);
    for (size_t i = 0; i < element->attribute_count; i++) {
        const struct xml_attribute *attribute = &element->attributes[i];
        rcmf_outline_enter(walk->outline, attribute->name, STEP_ATTRIBUTE, element->line);
        TRY(rcmf_outline_leave(walk->outline, attribute->value));
    }
    return RCMF_OK;
}

static rcmf_status on_end(void *state, const struct xml_element *element)
{
    const struct xml_walk *walk = state;
    if (element->text_skipped && rcmf_outline_is_at_field(walk->outline)) {
        return FAIL_INPUT(walk->error, CAUSE_LIMIT, element->line,
                          "a field is longer than the limit of %d KiB; shorten it",
                          LIMIT_VALUE_BYTES / KIB);
    }
    TRY(element->has_children ? check_unmixed(walk, element) : RCMF_OK);
    return rcmf_outline_leave(walk->outline, element->has_children ? NULL : element->text.text);
}

/* Free the outline whatever the result. */
static rcmf_status outline_source(const rcmf_context *context, struct source *source,
                                  struct outline **outline, struct error *error)
{
    TRY(rcmf_outline_new(context, outline));
    struct xml_walk walk = {*outline, error};
    const struct xml_reader reader = {.start = on_start,
                                      .end = on_end,
                                      .state = &walk,
                                      .skips_long_text = true,
                                      .detects_encoding = true,
                                      .hides_names = true};
    return rcmf_xml_read(source, &reader, error);
}

static bool recognise(const struct probe *probe)
{
    if (probe->root == NULL) {
        return false;
    }
    const rcmf_input input = rcmf_memory_input("", probe->head.text, probe->head.size);
    struct source source;
    struct error error;
    struct outline *outline = NULL;
    rcmf_status status = rcmf_source_open(&source, &input, &error);
    status = status == RCMF_OK ? outline_source(probe->context, &source, &outline, &error) : status;
    const unsigned slots = outline == NULL ? 0 : rcmf_outline_slots(outline);
    rcmf_outline_free(outline);
    rcmf_source_close(&source);
    /* The fields may lie past a fault, or past a photograph that fills the head. */
    const bool may_follow =
        status == RCMF_BAD_INPUT &&
        (probe->role == RCMF_ROLE_BOOKING || (probe->is_whole && error.cause == CAUSE_ENCODING));
    (void)rcmf_probe_check(probe, status);
    return may_follow || rcmf_slots_suggest_booking(slots);
}

static rcmf_status read_xml(struct reading *reading)
{
    struct outline *outline = NULL;
    rcmf_status status =
        outline_source(reading->context, reading->source, &outline, reading->error);
    if (status == RCMF_OK && !rcmf_slots_suggest_booking(rcmf_outline_slots(outline))) {
        status = FAIL_INPUT(reading->error, CAUSE_WRONG_KIND, 0,
                            "this XML does not name booking fields such as SpecimenID and SID; if "
                            "it is booking data, give their paths under booking.fields in the "
                            "site file");
    }
    status = status == RCMF_OK ? rcmf_outline_bookings(outline, reading) : status;
    rcmf_outline_free(outline);
    return status;
}

const struct format rcmf_format_booking_xml = {.name = "booking-xml",
                                               .description = "booking data in XML",
                                               .has_bookings = true,
                                               .recognise = recognise,
                                               .read = read_xml};
