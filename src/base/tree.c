#include "base/tree.h"

#include "base/tree_builder.h"

#include <string.h>
#include <yaml.h>

struct yaml_input {
    struct tree_builder *builder;
    rcmf_status status;
};

/* A no-break space, as pasted from a web page, becomes the plain one that YAML's syntax needs. */
static int supply(void *state, unsigned char *buffer, size_t capacity, size_t *size)
{
    struct yaml_input *input = state;
    struct span *rest = &input->builder->rest;
    input->status = rcmf_builder_refill(input->builder);
    if (input->status != RCMF_OK) {
        return 0;
    }
    for (*size = 0; *size < capacity && rest->size > 0; ++*size) {
        const bool is_no_break = rest->size > 1 && memcmp(rest->text, NO_BREAK_SPACE, 2) == 0;
        const size_t taken = is_no_break ? 2 : 1;
        buffer[*size] = is_no_break ? ' ' : (unsigned char)*rest->text;
        rest->text += taken;
        rest->size -= taken;
    }
    return 1;
}

static rcmf_status add_scalar(struct tree_builder *builder, const yaml_event_t *event, int64_t line)
{
    const struct span text = {(const char *)event->data.scalar.value, event->data.scalar.length};
    const bool is_null = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                         (text.size == 0 || strcmp(text.text, "~") == 0 ||
                          rcmf_equal_ignoring_case(text.text, "null"));
    return rcmf_builder_scalar(builder, text, is_null, line);
}

static rcmf_status take_event(struct tree_builder *builder, yaml_event_t *event)
{
    const int64_t line = (int64_t)event->start_mark.line + 1;
    rcmf_status status = RCMF_OK;
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        status = add_scalar(builder, event, line);
        rcmf_wipe(event->data.scalar.value, event->data.scalar.length);
        return status;
    case YAML_SEQUENCE_START_EVENT:
        return rcmf_builder_open(builder, NODE_LIST, line);
    case YAML_MAPPING_START_EVENT:
        return rcmf_builder_open(builder, NODE_MAP, line);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        rcmf_builder_close(builder);
        return RCMF_OK;
    case YAML_ALIAS_EVENT:
        return FAIL_INPUT(builder->error, CAUSE_EXPANSION, line,
                          "YAML aliases are not followed; write the value out");
    default:
        return RCMF_OK;
    }
}

static rcmf_status explain_failure(const struct yaml_input *input, const yaml_parser_t *parser)
{
    if (input->status != RCMF_OK) {
        return input->status;
    }
    if (parser->error == YAML_MEMORY_ERROR) {
        return RCMF_NO_MEMORY;
    }
    const int64_t line =
        parser->error == YAML_READER_ERROR ? 0 : (int64_t)parser->problem_mark.line + 1;
    return FAIL_INPUT(input->builder->error, CAUSE_SYNTAX, line,
                      "the syntax is broken, or the file is cut off (%s); check the quotes, "
                      "brackets and indentation here",
                      parser->problem == NULL ? "no detail" : parser->problem);
}

static rcmf_status build(const struct yaml_input *input, yaml_parser_t *parser)
{
    for (bool ended = false; !ended;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event)) {
            return explain_failure(input, parser);
        }
        ended = event.type == YAML_STREAM_END_EVENT;
        const rcmf_status status = take_event(input->builder, &event);
        yaml_event_delete(&event);
        TRY(status);
    }
    return RCMF_OK;
}

static rcmf_status read_yaml(struct tree_builder *builder, const struct node **documents)
{
    TRY(rcmf_builder_start(builder, documents));
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) {
        return RCMF_NO_MEMORY;
    }
    struct yaml_input input = {builder, RCMF_OK};
    yaml_parser_set_encoding(&parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input(&parser, supply, &input);

    const rcmf_status status = build(&input, &parser);

    rcmf_wipe(parser.raw_buffer.start, (size_t)(parser.raw_buffer.end - parser.raw_buffer.start));
    rcmf_wipe(parser.buffer.start, (size_t)(parser.buffer.end - parser.buffer.start));
    yaml_parser_delete(&parser);
    rcmf_builder_release(builder);
    return status;
}

rcmf_status rcmf_tree_read(struct source *source, struct arena *arena,
                           const struct node **documents, struct error *error)
{
    struct tree_builder builder = {.arena = arena, .error = error, .decoder.source = source};
    return read_yaml(&builder, documents);
}

rcmf_status rcmf_tree_load(const rcmf_input *input, struct arena *arena, const struct node **root,
                           struct error *error)
{
    static const struct node nothing = {.kind = NODE_NULL};
    const struct node *documents = NULL;
    struct source source;
    struct tree_builder builder = {
        .arena = arena, .error = error, .decoder.source = &source, .quotes_keys = true};
    rcmf_status status = rcmf_source_open(&source, input, error);
    if (status == RCMF_OK) {
        status = read_yaml(&builder, &documents);
    }
    rcmf_source_close(&source);
    TRY(status);
    *root = documents->first == NULL ? &nothing : documents->first;
    if ((*root)->next != NULL) {
        return FAIL_INPUT(error, CAUSE_SYNTAX, (*root)->next->line,
                          "a second YAML document starts here; remove the \"---\" line");
    }
    return RCMF_OK;
}

const struct node *rcmf_node_get(const struct node *map, const char *key)
{
    const struct node *entry = map != NULL && map->kind == NODE_MAP ? map->first : NULL;
    while (entry != NULL && strcmp(entry->key, key) != 0) {
        entry = entry->next;
    }
    return entry;
}

const char *rcmf_node_text(const struct node *map, const char *key)
{
    const struct node *entry = rcmf_node_get(map, key);
    return entry == NULL ? NULL : entry->text;
}

rcmf_status rcmf_node_check_keys(const struct node *map, const char *const *keys,
                                 struct error *error)
{
    if (map->kind != NODE_MAP) {
        return FAIL_CALL_AT(error, map->line, "expected a map with keys such as \"%s\"", keys[0]);
    }
    for (const struct node *entry = map->first; entry != NULL; entry = entry->next) {
        const char *const *key = keys;
        while (*key != NULL && strcmp(*key, entry->key) != 0) {
            key++;
        }
        if (*key == NULL) {
            struct suggestion nearest = {.word = entry->key};
            for (key = keys; *key != NULL; key++) {
                rcmf_suggest(&nearest, *key);
            }
            return FAIL_CALL_AT(error, entry->line, "unknown key \"%.60s\"; did you mean \"%s\"?",
                                entry->key, nearest.best == NULL ? keys[0] : nearest.best);
        }
    }
    return RCMF_OK;
}
