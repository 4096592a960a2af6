/* Reads the XML encoding into the fields that the traditional one has. */
#include "base/xml_reader.h"
#include "formats/nist/parse.h"
#include "formats/nist/xml_paths.h"

#include <stdio.h>
#include <string.h>

enum {
    NAME_SIZE = 64,
    RECORD_DEPTH = 1,
    ROW_ITEMS = 15 /* 18.016 has the most */
};

enum match {
    MATCH_NONE,
    MATCH_NAMES, /* but not their namespaces */
    MATCH_WHOLE
};

struct step {
    char name[NAME_SIZE];
    const char *prefix;
};

struct parser {
    struct nist_transaction *transaction;
    const struct nist_profiles *profiles;
    struct nist_record *record;
    struct step path[LIMIT_DEPTH];
};

static bool span_is(struct span span, const char *text)
{
    return strlen(text) == span.size && memcmp(span.text, text, span.size) == 0;
}

/* Compares the steps with the end of the path to the element at `depth`. */
static enum match match_steps(const struct parser *parser, size_t depth, const char *steps)
{
    enum match match = MATCH_WHOLE;
    for (size_t end = strlen(steps);; depth--) {
        size_t start = end;
        size_t name = 0;
        for (; start > 0 && steps[start - 1] != '/'; start--) {
            name = steps[start - 1] == ':' ? start : name;
        }
        const size_t from = name > 0 ? name : start;
        const struct span local = {steps + from, end - from};
        const struct step *step = &parser->path[depth];
        if (!span_is(local, step->name) && !span_is(local, "*")) {
            return MATCH_NONE;
        }
        if (name > 0 && !span_is((struct span){steps + start, name - start - 1}, step->prefix)) {
            match = parser->transaction->is_provisional ? match : MATCH_NAMES;
        }
        if (start == 0 || depth == 0) {
            return start == 0 ? match : MATCH_NONE;
        }
        end = start - 1;
    }
}

static struct nist_spot spot_of(const struct parser *parser, uint32_t field,
                                const struct xml_element *element)
{
    return (struct nist_spot){parser->record, field, -1, element->line};
}

static bool takes(struct parser *parser, const struct nist_path *path,
                  const struct xml_element *element)
{
    if (path->tag.type != parser->record->part.type) {
        return false;
    }
    const enum match match = match_steps(parser, element->depth, path->steps);
    if (match == MATCH_NAMES) {
        rcmf_nist_spoil(parser->transaction, RULE_NIST_NAMESPACE,
                        spot_of(parser, path->tag.number, element),
                        "this has the names of %s, but not its namespaces; correct the xmlns "
                        "attributes",
                        path->steps);
    }
    return match == MATCH_WHOLE;
}

static rcmf_status add_row(struct parser *parser, struct nist_tag tag,
                           const struct xml_element *element, struct nist_row **row)
{
    return rcmf_nist_add_row(parser->transaction, parser->record,
                             spot_of(parser, tag.number, element),
                             tag.item > ROW_ITEMS ? tag.item : ROW_ITEMS, row);
}

static struct span value_of(const struct nist_path *path, const struct xml_element *element)
{
    const struct span text = rcmf_trim(element->text);
    if (path->kind == PATH_SWITCH && (span_is(text, "true") || span_is(text, "false"))) {
        return rcmf_span(span_is(text, "true") ? "1" : "0");
    }
    return text;
}

static rcmf_status store(struct parser *parser, const struct nist_path *path,
                         const struct xml_element *element)
{
    struct nist_transaction *transaction = parser->transaction;
    const struct nist_spot spot = spot_of(parser, path->tag.number, element);
    const char *item = rcmf_nist_long_item;
    if (!element->text_skipped) {
        TRY(rcmf_nist_keep(transaction, spot, value_of(path, element), &item));
    }
    const struct nist_field *field = rcmf_nist_field(parser->record, path->tag.number);
    struct nist_row *row = field == NULL ? NULL : &field->rows[field->row_count - 1];
    const char *before = row == NULL ? "" : rcmf_nist_item(row, path->tag.item);
    if (item == NULL || (*before != '\0' && path->kind == PATH_OTHERWISE)) {
        return RCMF_OK;
    }
    if (*before != '\0' && (path->kind == PATH_MEMBER || path->kind == PATH_SWITCH)) {
        rcmf_nist_spoil(transaction, RULE_NIST_FIELD_REPEATED, spot,
                        "<%.60s> stands twice in one group; keep the right one", element->name);
        return RCMF_OK;
    }
    if (*before != '\0' && (path->kind == PATH_LISTED || path->kind == PATH_APPENDED)) {
        char joined[MESSAGE_SIZE];
        (void)snprintf(joined, sizeof joined, "%.100s%s%.100s", before,
                       path->kind == PATH_LISTED ? "," : "", item);
        TRY(rcmf_nist_keep(transaction, spot, rcmf_span(joined), &item));
    } else if (row == NULL || *before != '\0' || path->tag.item > row->count) {
        TRY(add_row(parser, path->tag, element, &row));
    }
    row->items[path->tag.item - 1] = item;
    return RCMF_OK;
}

static int type_named(const char *name)
{
    if (rcmf_equal(name, "PackageInformationRecord")) {
        return NIST_HEADER;
    }
    if (rcmf_equal(name, "PackageDescriptiveTextRecord")) {
        return NIST_DESCRIPTION;
    }
    return rcmf_equal(name, "PackageDNARecord") ? NIST_DNA : -1;
}

static rcmf_status start_record(struct parser *parser, const struct xml_element *element)
{
    struct nist_transaction *transaction = parser->transaction;
    const rcmf_part part = {type_named(element->name), -1, -1, -1};
    TRY(rcmf_nist_add_record(transaction, part, element->line, &parser->record));
    if ((part.type == NIST_HEADER) != (parser->record->number == 1)) {
        return NIST_REFUSE(transaction, RULE_NIST_ORDER, spot_of(parser, 0, element),
                           "PackageInformationRecord must be the first record, and stand once");
    }
    return RCMF_OK;
}

static rcmf_status on_start(void *state, const struct xml_element *element)
{
    struct parser *parser = state;
    struct nist_transaction *transaction = parser->transaction;
    struct step *step = &parser->path[element->depth];
    (void)snprintf(step->name, sizeof step->name, "%s", element->name);
    step->prefix = rcmf_nist_prefix(element->uri);
    if (element->depth <= RECORD_DEPTH) {
        return element->depth == RECORD_DEPTH ? start_record(parser, element) : RCMF_OK;
    }
    if (parser->record->part.type != NIST_DESCRIPTION && rcmf_nist_is_later_niem(element->uri)) {
        transaction->is_provisional = true;
    }
    for (size_t i = 0; rcmf_nist_path_at(i) != NULL; i++) {
        const struct nist_path *path = rcmf_nist_path_at(i);
        if (path->kind == PATH_GROUP && takes(parser, path, element)) {
            struct nist_row *row = NULL;
            return add_row(parser, path->tag, element, &row);
        }
    }
    return RCMF_OK;
}

static int number_in(const struct xml_element *element, int highest)
{
    uint64_t number = 0;
    return rcmf_parse_number(rcmf_trim(element->text), (uint64_t)highest, &number) ? (int)number
                                                                                   : -1;
}

static void take_type(struct parser *parser, const struct xml_element *element)
{
    rcmf_part *part = &parser->record->part;
    const int type = number_in(element, NIST_HIGHEST_TYPE);
    if (part->type < 0 && type > NIST_HEADER) {
        part->type = type;
    } else if (type != part->type) {
        rcmf_nist_spoil(parser->transaction, RULE_NIST_RECORD_TYPE, spot_of(parser, 0, element),
                        "RecordCategoryCode is not the type of the record <%s>; correct it",
                        parser->path[RECORD_DEPTH].name);
    }
}

/* XML gives the version's two halves apart. */
static rcmf_status finish_header(struct parser *parser)
{
    struct nist_transaction *transaction = parser->transaction;
    struct nist_field *version = rcmf_nist_field(parser->record, NIST_FIELD_VERSION);
    const int major = rcmf_nist_number(rcmf_nist_value(parser->record, NIST_FIELD_VERSION, 1), 99);
    const int minor = rcmf_nist_number(rcmf_nist_value(parser->record, NIST_FIELD_VERSION, 2), 99);
    if (version != NULL && major >= 0 && minor >= 0) {
        version->rows[0].count = 1;
        version->rows[0].items[0] =
            rcmf_arena_printf(&transaction->arena, "%02d%02d", major, minor);
        if (version->rows[0].items[0] == NULL) {
            return RCMF_NO_MEMORY;
        }
    }
    transaction->profile = rcmf_nist_choose_profile(parser->profiles, parser->record);
    return RCMF_OK;
}

/* For an element that is passed over: no allele may go unread in silence. */
static void check_not_allele(struct parser *parser, const struct xml_element *element)
{
    if (rcmf_starts_with(element->name, "DNAAlleleCall")) {
        rcmf_nist_spoil(parser->transaction, RULE_NIST_FIELD_VALUE, spot_of(parser, 0, element),
                        "<%.60s> cannot be read: a locus has up to three alleles, as the text of "
                        "DNAAlleleCall1Text to DNAAlleleCall3Text",
                        element->name);
    }
}

static rcmf_status take_leaf(struct parser *parser, const struct xml_element *element)
{
    if (!rcmf_nist_is_kept(parser->record->part.type)) {
        return RCMF_OK;
    }
    if (parser->record->part.type == NIST_DESCRIPTION) {
        for (const struct node *node = rcmf_nist_first_of(parser->transaction->profile->elements);
             node != NULL; node = node->next) {
            struct nist_path path = {.kind = PATH_VALUE, .steps = node->text};
            if (rcmf_nist_parse_tag(node->key, &path.tag) && takes(parser, &path, element)) {
                return store(parser, &path, element);
            }
        }
        return RCMF_OK;
    }
    for (size_t i = 0; rcmf_nist_path_at(i) != NULL; i++) {
        const struct nist_path *path = rcmf_nist_path_at(i);
        if (path->kind != PATH_GROUP && takes(parser, path, element)) {
            return store(parser, path, element);
        }
    }
    check_not_allele(parser, element);
    return RCMF_OK;
}

static rcmf_status on_end(void *state, const struct xml_element *element)
{
    struct parser *parser = state;
    const size_t depth = element->depth;
    if (depth <= RECORD_DEPTH) {
        return depth == RECORD_DEPTH && parser->record->number == 1 ? finish_header(parser)
                                                                    : RCMF_OK;
    }
    if (element->has_children) {
        check_not_allele(parser, element);
        return RCMF_OK;
    }
    const char *child = parser->path[RECORD_DEPTH + 1].name;
    if (rcmf_equal(child, "RecordCategoryCode")) {
        take_type(parser, element);
    } else if (rcmf_equal(child, "ImageReferenceID") ||
               (rcmf_equal(child, "ImageReferenceIdentification") &&
                rcmf_equal(element->name, "IdentificationID"))) {
        parser->record->part.idc = number_in(element, NIST_HIGHEST_IDC);
    }
    return take_leaf(parser, element);
}

rcmf_status rcmf_nist_parse_xml(struct nist_transaction *transaction,
                                const struct nist_profiles *profiles)
{
    struct parser parser = {.transaction = transaction, .profiles = profiles};
    const struct xml_reader reader = {.start = on_start,
                                      .end = on_end,
                                      .state = &parser,
                                      .skips_long_text = true,
                                      .detects_encoding = !transaction->is_validating};
    TRY(rcmf_xml_read(transaction->reading->source, &reader, transaction->reading->error));
    if (transaction->record_count == 0) {
        return NIST_REFUSE(transaction, RULE_NIST_ORDER, (struct nist_spot){.offset = -1},
                           "the package has no PackageInformationRecord, nor any other");
    }
    return RCMF_OK;
}
