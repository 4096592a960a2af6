/* Bookings in YAML and JSON. */
#include "formats/booking/outline.h"
#include "formats/registry.h"

#include <stdio.h>
#include <string.h>

/*
 * YAML may start with a bracket too, but then seldom quotes its first key. Only ASCII signs are
 * looked at, so this works on the bytes of any encoding that we read.
 */
static bool is_json(struct span head)
{
    bool is_in_map = false;
    for (size_t i = 0; i < head.size; i++) {
        const unsigned char byte = (unsigned char)head.text[i];
        if (byte <= ' ' || byte >= 0x80 || (byte == '[' && !is_in_map)) {
            continue;
        }
        if (is_in_map || byte != '{') {
            return is_in_map && (byte == '"' || byte == '}');
        }
        is_in_map = true;
    }
    return false;
}

/* A site file names fields too, under keys such as booking.fields. */
static bool is_site_section(const char *parent, const struct node *node)
{
    if (node->kind != NODE_MAP || node->key == NULL) {
        return false;
    }
    char key[2 * FOLDED_SIZE];
    (void)snprintf(key, sizeof key, "%.90s%s%.90s", parent, *parent == '\0' ? "" : ".", node->key);
    const enum setting setting = rcmf_setting_find(key);
    return setting != SETTING_COUNT && setting != SETTING_BOOKING_RECORD;
}

static rcmf_status walk(struct outline *outline, const struct node *node, const char *name,
                        enum step_kind kind)
{
    if (node->kind == NODE_LIST) {
        for (const struct node *item = node->first; item != NULL; item = item->next) {
            TRY(walk(outline, item, name, STEP_LIST_ITEM));
        }
        return RCMF_OK;
    }
    rcmf_outline_enter(outline, name, kind, node->line);
    for (const struct node *entry = node->first; entry != NULL; entry = entry->next) {
        if (outline->depth > 2 || !is_site_section(name, entry)) {
            TRY(walk(outline, entry, entry->key, STEP_PLAIN));
        }
    }
    return rcmf_outline_leave(outline, node->kind == NODE_NULL ? "" : node->text);
}

/* After RCMF_BAD_INPUT, the outline has what came before the fault. */
static rcmf_status outline_source(struct source *source, struct outline *outline,
                                  struct error *error)
{
    struct arena arena = {0};
    const struct node *documents = NULL;
    rcmf_status status = is_json(source->head)
                             ? rcmf_tree_read_json(source, &arena, &documents, error)
                             : rcmf_tree_read(source, &arena, &documents, error);
    if (status == RCMF_OK || status == RCMF_BAD_INPUT) {
        const rcmf_status walked = walk(outline, documents, "", STEP_PLAIN);
        status = walked == RCMF_OK ? status : walked;
    }
    rcmf_arena_release(&arena);
    return status;
}

/* The slots named before a colon anywhere in the text, whatever its syntax. */
static unsigned slots_before_colons(const char *text)
{
    unsigned slots = 0;
    while (*text != '\0') {
        const size_t size = strcspn(text, ":,{\r\n");
        if (text[size] == ':' && size < FOLDED_SIZE) {
            char name[FOLDED_SIZE] = {0};
            slots |= rcmf_slots_named(memcpy(name, text, size));
        }
        text += size + (text[size] != '\0');
    }
    return slots;
}

/*
 * Input that is broken, or only longer than the probe, is taken on less evidence, so that the user
 * hears of the fault. A table with title rows such as "SID: 1" is also broken YAML.
 */
static bool is_broken_booking(const struct probe *probe, unsigned slots)
{
    const bool names_fields =
        rcmf_slots_suggest_booking(slots | slots_before_colons(probe->text.text));
    if (is_json(probe->text)) {
        return names_fields || probe->role == RCMF_ROLE_BOOKING;
    }
    return names_fields && !rcmf_format_booking_table.recognise(probe) &&
           !rcmf_format_table.recognise(probe);
}

static bool recognise(const struct probe *probe)
{
    if (memchr(probe->text.text, ':', probe->text.size) == NULL && !is_json(probe->text)) {
        return false;
    }
    const rcmf_input input = rcmf_memory_input("", probe->text.text, probe->text.size);
    struct source source;
    struct error error;
    struct outline *outline = NULL;
    rcmf_status status = rcmf_source_open(&source, &input, &error);
    status = status == RCMF_OK ? rcmf_outline_new(probe->context, &outline) : status;
    status = status == RCMF_OK ? outline_source(&source, outline, &error) : status;
    const unsigned slots = outline == NULL ? 0 : rcmf_outline_slots(outline);
    rcmf_outline_free(outline);
    rcmf_source_close(&source);
    if (status != RCMF_BAD_INPUT) {
        return rcmf_probe_check(probe, status) && rcmf_slots_suggest_booking(slots);
    }
    return is_broken_booking(probe, slots);
}

static rcmf_status read_tree(struct reading *reading)
{
    reading->document->format = is_json(reading->source->head) ? "booking-json" : "booking-yaml";
    struct outline *outline = NULL;
    rcmf_status status = rcmf_outline_new(reading->context, &outline);
    status = status == RCMF_OK ? outline_source(reading->source, outline, reading->error) : status;
    status = status == RCMF_OK ? rcmf_outline_bookings(outline, reading) : status;
    rcmf_outline_free(outline);
    return status;
}

const struct format rcmf_format_booking_tree = {.name = "booking-yaml",
                                                .description = "booking data in YAML or JSON",
                                                .has_bookings = true,
                                                .recognise = recognise,
                                                .read = read_tree};
