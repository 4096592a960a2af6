#include "formats/schema/outline.h"

#include "base/text.h"

#include <string.h>

struct reader {
    struct xsd_outline *outline;
    const xmlNode *schema;
};

bool rcmf_xsd_is(const xmlNode *node, const char *name)
{
    return node->type == XML_ELEMENT_NODE && rcmf_equal((const char *)node->name, name);
}

const char *rcmf_xsd_attribute(const xmlNode *node, const char *name)
{
    for (const xmlAttr *given = node->properties; given != NULL; given = given->next) {
        if (rcmf_equal((const char *)given->name, name) && given->children != NULL) {
            return (const char *)given->children->content;
        }
    }
    return NULL;
}

static size_t read_count(const char *text, size_t fallback)
{
    uint64_t count = 0;
    if (text == NULL) {
        return fallback;
    }
    return rcmf_parse_number(rcmf_span(text), SIZE_MAX, &count) ? (size_t)count : SIZE_MAX;
}

static const char *local_name(const char *name)
{
    const char *colon = name == NULL ? NULL : strchr(name, ':');
    return colon == NULL ? name : colon + 1;
}

static bool use_built_in(struct value_type *type, const char *name)
{
    static const struct {
        const char *name;
        enum value_kind kind;
        xmlSchemaValType code;
    } built_ins[] = {{"xs:string", VALUE_TEXT, XML_SCHEMAS_STRING},
                     {"xs:boolean", VALUE_BOOLEAN, XML_SCHEMAS_BOOLEAN},
                     {"xs:decimal", VALUE_DECIMAL, XML_SCHEMAS_DECIMAL},
                     {"xs:integer", VALUE_INTEGER, XML_SCHEMAS_INTEGER},
                     {"xs:dateTime", VALUE_DATETIME, XML_SCHEMAS_DATETIME}};
    for (size_t i = 0; i < COUNT_OF(built_ins); i++) {
        if (rcmf_equal(built_ins[i].name, name)) {
            *type = (struct value_type){.kind = built_ins[i].kind,
                                        .built_in = xmlSchemaGetBuiltInType(built_ins[i].code),
                                        .max_length = SIZE_MAX,
                                        .total_digits = SIZE_MAX,
                                        .fraction_digits = SIZE_MAX};
            return true;
        }
    }
    return false;
}

static rcmf_status add_name(struct xsd_outline *outline, struct name_list *list, const char *name)
{
    const char **names = rcmf_arena_grow(&outline->arena, list->names, &list->capacity,
                                         list->count + 1, sizeof *names);
    size_t *number = rcmf_map_insert(&list->numbers, name);
    if (names == NULL || number == NULL || !rcmf_arena_adopt(&outline->arena, &name)) {
        return RCMF_NO_MEMORY;
    }
    list->names = names;
    names[list->count++] = name;
    *number = ++outline->name_count;
    return RCMF_OK;
}

static rcmf_status set_bound(struct xsd_outline *outline, struct value_type *type,
                             const char *facet, const char *text)
{
    struct bound *bound = rcmf_starts_with(facet, "min") ? &type->lowest : &type->highest;
    bound->is_inclusive = rcmf_ends_with(facet, "Inclusive");
    bound->text = rcmf_arena_string(&outline->arena, text);
    const int code =
        xmlSchemaValidatePredefinedType(type->built_in, (const xmlChar *)text, &bound->value);
    return bound->text == NULL || code != 0 ? RCMF_NO_MEMORY : RCMF_OK;
}

static rcmf_status read_facet(struct xsd_outline *outline, struct value_type *type,
                              const xmlNode *node)
{
    const char *facet = (const char *)node->name;
    const char *value = rcmf_xsd_attribute(node, "value");
    if (rcmf_equal(facet, "enumeration")) {
        return add_name(outline, &type->list, value);
    }
    if (rcmf_ends_with(facet, "clusive")) {
        return set_bound(outline, type, facet, value);
    }
    size_t *limit = rcmf_equal(facet, "minLength")        ? &type->min_length
                    : rcmf_equal(facet, "maxLength")      ? &type->max_length
                    : rcmf_equal(facet, "totalDigits")    ? &type->total_digits
                    : rcmf_equal(facet, "fractionDigits") ? &type->fraction_digits
                                                          : NULL;
    if (limit == NULL) {
        return RCMF_SYSTEM;
    }
    *limit = read_count(value, 0);
    return RCMF_OK;
}

static rcmf_status read_restriction(struct xsd_outline *outline, struct value_type *type,
                                    const xmlNode *restriction)
{
    if (!use_built_in(type, rcmf_xsd_attribute(restriction, "base"))) {
        return RCMF_SYSTEM;
    }
    for (const xmlNode *node = restriction->children; node != NULL; node = node->next) {
        if (node->type == XML_ELEMENT_NODE) {
            TRY(read_facet(outline, type, node));
        }
    }
    return RCMF_OK;
}

static struct declaration *find_child(const struct declaration *parent, const char *name)
{
    for (size_t i = 0; parent != NULL && i < parent->child_count; i++) {
        if (rcmf_equal(parent->children[i]->name, name)) {
            return parent->children[i];
        }
    }
    return NULL;
}

static rcmf_status read_unique(const struct declaration *scope, const xmlNode *unique)
{
    struct declaration *key = NULL;
    for (const xmlNode *node = unique->children; node != NULL; node = node->next) {
        if (node->type == XML_ELEMENT_NODE) {
            key = find_child(scope, local_name(rcmf_xsd_attribute(node, "xpath")));
            scope = key;
        }
    }
    if (key == NULL) {
        return RCMF_SYSTEM;
    }
    key->is_key = true;
    return RCMF_OK;
}

static rcmf_status read_parts(const struct reader *reader, struct declaration *owner,
                              const xmlNode *container);

/* Reads the type or attribute group with this name into `owner`. */
static rcmf_status read_named(const struct reader *reader, struct declaration *owner,
                              const char *name)
{
    if (use_built_in(&owner->type, name)) {
        return RCMF_OK;
    }
    for (const xmlNode *node = reader->schema->children; node != NULL; node = node->next) {
        if (node->type == XML_ELEMENT_NODE && rcmf_equal(rcmf_xsd_attribute(node, "name"), name)) {
            return read_parts(reader, owner, node);
        }
    }
    return RCMF_SYSTEM;
}

static bool adopt_child(struct declaration *parent, struct declaration *child)
{
    size_t level = 2;
    for (const struct declaration *above = parent->parent; above != NULL; above = above->parent) {
        level++;
    }
    if (child->is_attribute && parent->attribute_count < MOST_ATTRIBUTES) {
        parent->attributes[parent->attribute_count++] = child;
        return true;
    }
    if (!child->is_attribute && parent->child_count < MOST_CHILDREN && level <= MOST_LEVELS) {
        parent->children[parent->child_count++] = child;
        return true;
    }
    return false;
}

static rcmf_status declare(const struct reader *reader, struct declaration *parent,
                           const xmlNode *node)
{
    struct xsd_outline *outline = reader->outline;
    struct declaration *made = rcmf_arena_alloc(&outline->arena, sizeof *made);
    const char *name = rcmf_xsd_attribute(node, "name");
    if (made == NULL || !rcmf_arena_adopt(&outline->arena, &name)) {
        return RCMF_NO_MEMORY;
    }
    *made = (struct declaration){.name = name,
                                 .parent = parent,
                                 .is_attribute = rcmf_xsd_is(node, "attribute"),
                                 .min_count = read_count(rcmf_xsd_attribute(node, "minOccurs"), 1),
                                 .max_count = read_count(rcmf_xsd_attribute(node, "maxOccurs"), 1)};
    *(outline->last == NULL ? &outline->root : &outline->last->next) = made;
    outline->last = made;
    if (parent != NULL && !adopt_child(parent, made)) {
        return RCMF_SYSTEM;
    }
    const char *type = rcmf_xsd_attribute(node, "type");
    if (type != NULL) {
        TRY(read_named(reader, made, type));
    }
    return read_parts(reader, made, node);
}

/* What is not covered is RCMF_SYSTEM, so that no part of a schema is passed over in silence. */
static rcmf_status read_part(const struct reader *reader, struct declaration *owner,
                             const xmlNode *node)
{
    if (rcmf_xsd_is(node, "element") || rcmf_xsd_is(node, "attribute")) {
        return declare(reader, owner, node);
    }
    if (rcmf_xsd_is(node, "complexType") || rcmf_xsd_is(node, "simpleType") ||
        rcmf_xsd_is(node, "sequence")) {
        return read_parts(reader, owner, node);
    }
    if (rcmf_xsd_is(node, "attributeGroup")) {
        return read_named(reader, owner, rcmf_xsd_attribute(node, "ref"));
    }
    if (rcmf_xsd_is(node, "restriction")) {
        return read_restriction(reader->outline, &owner->type, node);
    }
    return rcmf_xsd_is(node, "unique") ? read_unique(owner, node) : RCMF_SYSTEM;
}

static rcmf_status read_parts(const struct reader *reader, struct declaration *owner,
                              const xmlNode *container)
{
    for (const xmlNode *node = container->children; node != NULL; node = node->next) {
        if (node->type == XML_ELEMENT_NODE) {
            TRY(read_part(reader, owner, node));
        }
    }
    return RCMF_OK;
}

rcmf_status rcmf_xsd_outline_read(struct xsd_outline *outline, const xmlNode *schema)
{
    const struct reader reader = {outline, schema};
    outline->uri = rcmf_xsd_attribute(schema, "targetNamespace");
    if (!rcmf_arena_adopt(&outline->arena, &outline->uri)) {
        return RCMF_NO_MEMORY;
    }
    for (const xmlNode *node = schema->children; node != NULL; node = node->next) {
        if (rcmf_xsd_is(node, "element")) {
            return declare(&reader, NULL, node);
        }
    }
    return RCMF_SYSTEM;
}

void rcmf_xsd_outline_release(struct xsd_outline *outline)
{
    for (struct declaration *each = outline->root; each != NULL; each = each->next) {
        rcmf_map_release(&each->type.list.numbers);
        xmlSchemaFreeValue(each->type.lowest.value);
        xmlSchemaFreeValue(each->type.highest.value);
    }
    rcmf_arena_release(&outline->arena);
}

const struct declaration *rcmf_xsd_outline_find(const struct xsd_outline *outline, const char *name)
{
    const struct declaration *each = outline->root;
    while (each != NULL && !rcmf_equal(each->name, name)) {
        each = each->next;
    }
    return each;
}
