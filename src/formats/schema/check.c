/* The path that each element takes. What is done about a fault is in the files beside this one. */
#include "formats/schema/check.h"

#include "formats/schema/fault.h"
#include "formats/schema/lists.h"
#include "formats/schema/structure.h"
#include "formats/schema/values.h"

#include <inttypes.h>
#include <string.h>

rcmf_status rcmf_check_open(struct check *check)
{
    check->used_names = rcmf_alloc_array(check->schema->outline.name_count + 1, sizeof(bool));
    return check->used_names == NULL ? RCMF_NO_MEMORY : rcmf_plug_open(&check->plug, check->schema);
}

void rcmf_check_close(struct check *check)
{
    rcmf_plug_close(&check->plug);
    for (size_t level = 0; level < MOST_LEVELS; level++) {
        rcmf_map_release(&check->keys[level]);
    }
    rcmf_free(check->sightings);
    rcmf_free(check->used_names);
    rcmf_bytes_release(&check->scratch);
}

/* Children mostly come in order, so the search starts at the last one. */
static size_t find_rank(const struct frame *parent, const char *name)
{
    const struct declaration *owner = parent->declaration;
    const struct order *order = &parent->order;
    size_t rank = order->run_count == 0 ? 0 : order->runs[order->run_count - 1].rank;
    for (size_t tried = 0; tried < owner->child_count; tried++) {
        const char *candidate = owner->children[rank]->name;
        if (candidate[0] == name[0] && strcmp(candidate, name) == 0) {
            return rank;
        }
        rank = rank + 1 == owner->child_count ? 0 : rank + 1;
    }
    return SIZE_MAX;
}

static const struct declaration *place_root(struct check *check, const struct xml_element *element)
{
    const struct declaration *root = check->schema->outline.root;
    char name[EXCERPT_SIZE];
    if (!rcmf_equal(root->name, element->name)) {
        rcmf_check_fault(check, RULE_SCHEMA_ELEMENT_UNKNOWN, element->line,
                         "the root is <%s>; write <%s>",
                         rcmf_excerpt(rcmf_span(element->name), name), root->name);
    }
    return root;
}

static const struct declaration *place_child(struct check *check, struct frame *parent,
                                             const struct xml_element *element)
{
    if (parent->declaration->type.kind == VALUE_NONE && !element->text_is_space) {
        rcmf_check_stray_text(check, parent, element->text, element->line);
    }
    size_t rank = find_rank(parent, element->name);
    rank = rank != SIZE_MAX ? rank : rcmf_check_stranger(check, parent, element);
    if (rank == SIZE_MAX) {
        return NULL;
    }
    const struct declaration *child = parent->declaration->children[rank];
    const size_t earlier = parent->counts[rank]++;
    if (earlier < child->max_count) {
        rcmf_order_note(&parent->order, rank, element->line);
    } else if (earlier == child->max_count) {
        rcmf_check_excess(check, child, element->line);
    }
    return child;
}

static void push(struct check *check, const struct declaration *declaration, const char *uri)
{
    struct frame *frame = &check->frames[check->depth++];
    frame->declaration = declaration;
    frame->uri = uri;
    frame->serial = ++check->serial;
    frame->excused = 0;
    frame->has_stray = false;
    frame->order.run_count = 0;
    frame->order.is_broken = false;
    if (declaration->child_count > 0) {
        memset(frame->counts, 0, sizeof frame->counts);
    }
}

rcmf_status rcmf_check_start(struct check *check, const struct xml_element *element,
                             const char **name)
{
    *name = NULL;
    rcmf_plug_start(&check->plug, element);
    if (element->depth > check->depth) {
        return RCMF_OK;
    }
    struct frame *parent = check->depth == 0 ? NULL : &check->frames[check->depth - 1];
    const struct declaration *declaration =
        parent == NULL ? place_root(check, element) : place_child(check, parent, element);
    if (declaration == NULL) {
        return RCMF_OK;
    }
    if (element->uri == NULL || element->uri != check->known_uri) {
        if (rcmf_equal(element->uri, check->schema->outline.uri)) {
            check->known_uri = element->uri;
        } else {
            rcmf_check_namespace(check, parent, element);
        }
    }
    push(check, declaration, element->uri);
    *name = declaration->name;
    return element->attribute_count == 0 ? RCMF_OK
                                         : rcmf_check_attributes(check, declaration, element);
}

/* One table serves all scopes in turn: a sighting from before this scope began does not count. */
static rcmf_status check_key(struct check *check, const struct xml_element *element)
{
    const struct frame *key = &check->frames[check->depth];
    const struct frame *record = key - 1;
    const struct frame *scope = key - 2;
    struct sighting *sightings = rcmf_grow(check->sightings, &check->sighting_capacity,
                                           check->sighting_count + 1, sizeof *sightings);
    if (sightings == NULL) {
        return RCMF_NO_MEMORY;
    }
    check->sightings = sightings;
    size_t *number = rcmf_map_insert(&check->keys[check->depth], element->text.text);
    if (number == NULL) {
        return RCMF_NO_MEMORY;
    }
    *number = *number == 0 ? ++check->sighting_count : *number;
    struct sighting *last = &sightings[*number - 1];
    if (last->serial > scope->serial && last->serial < record->serial) {
        char value[EXCERPT_SIZE];
        rcmf_check_fault(check, RULE_SCHEMA_DUPLICATE, element->line,
                         "%s \"%s\" is already at line %" PRId64 "; keep one <%s>, or correct "
                         "the name",
                         key->declaration->name, rcmf_excerpt(element->text, value), last->line,
                         record->declaration->name);
    }
    *last = (struct sighting){key->serial, element->line};
    return RCMF_OK;
}

rcmf_status rcmf_check_end(struct check *check, const struct xml_element *element)
{
    struct span value = {"", 0};
    if (element->depth >= check->depth) {
        rcmf_plug_end(&check->plug, element, value);
        return RCMF_OK;
    }
    struct frame *frame = &check->frames[--check->depth];
    const struct declaration *declaration = frame->declaration;
    if (declaration->type.kind == VALUE_NONE) {
        if (!element->text_is_space) {
            rcmf_check_stray_text(check, frame, element->text, element->line);
        }
        rcmf_check_children(check, frame, element->line);
    } else if (!element->has_children) {
        value = declaration->type.kind == VALUE_TEXT ? value : rcmf_xml_trim(element->text);
        TRY(rcmf_check_value(check, declaration, element->text, element->line));
        if (declaration->is_key && element->text.size > 0) {
            TRY(check_key(check, element));
        }
    }
    rcmf_plug_end(&check->plug, element, value);
    return RCMF_OK;
}

rcmf_status rcmf_check_finish(struct check *check)
{
    if (check->plug.lacks_memory) {
        return RCMF_NO_MEMORY;
    }
    if (check->plug.has_refused && check->faults == check->site_names + check->listed_elsewhere) {
        rcmf_check_fault(check, RULE_SCHEMA_REFUSED, check->plug.line,
                         "the schema of %s refuses this element; if it has an xsi:type attribute, "
                         "remove that",
                         check->schema->edition->title);
    }
    return rcmf_check_other_edition(check);
}
