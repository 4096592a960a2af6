#include "base/tree.h"

#include "base/decoder.h"
#include "base/limits.h"
#include "base/map.h"

#include <string.h>
#include <yaml.h>

struct level {
    struct node *container;
    struct node **tail;
    const char *key; /* read, and waiting for its value */
    int64_t key_line;
    struct map keys;
};

struct builder {
    struct arena *arena;
    struct error *error;
    struct decoder decoder;
    struct span rest;
    rcmf_status read_status;
    size_t depth;
    struct level levels[LIMIT_DEPTH + 1];
};

static int supply(void *state, unsigned char *buffer, size_t capacity, size_t *size)
{
    struct builder *builder = state;
    if (builder->rest.size == 0) {
        builder->read_status = rcmf_decoder_next(&builder->decoder, &builder->rest, builder->error);
    }
    const struct source *source = builder->decoder.source;
    if (builder->read_status == RCMF_OK &&
        (source->size > LIMIT_TREE_BYTES || source->consumed > LIMIT_TREE_BYTES)) {
        builder->read_status =
            FAIL_INPUT(builder->error, CAUSE_LIMIT, 0,
                       "the file is larger than the limit of %d MiB for YAML and JSON; split it",
                       LIMIT_TREE_BYTES / MIB);
    }
    if (builder->read_status != RCMF_OK) {
        return 0;
    }
    *size = builder->rest.size < capacity ? builder->rest.size : capacity;
    memcpy(buffer, builder->rest.text, *size);
    builder->rest.text += *size;
    builder->rest.size -= *size;
    return 1;
}

static bool expects_key(const struct level *level)
{
    return level->container->kind == NODE_MAP && level->key == NULL;
}

static struct node *add_node(struct builder *builder, enum node_kind kind, int64_t line)
{
    struct level *level = &builder->levels[builder->depth];
    struct node *node = rcmf_arena_alloc(builder->arena, sizeof *node);
    if (node != NULL) {
        node->kind = kind;
        node->key = level->key;
        node->line = level->key != NULL ? level->key_line : line;
        level->key = NULL;
        *level->tail = node;
        level->tail = &node->next;
    }
    return node;
}

static rcmf_status add_key(struct builder *builder, const char *key, int64_t line)
{
    struct level *level = &builder->levels[builder->depth];
    size_t *seen = rcmf_map_insert(&level->keys, key);
    if (seen == NULL) {
        return RCMF_NO_MEMORY;
    }
    if ((*seen)++ > 0) {
        return FAIL_INPUT(builder->error, CAUSE_SYNTAX, line,
                          "the key \"%.60s\" is given twice; keep one", key);
    }
    level->key = key;
    level->key_line = line;
    return RCMF_OK;
}

static bool is_null(const yaml_event_t *event, const char *text)
{
    return event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
           (text[0] == '\0' || strcmp(text, "~") == 0 || rcmf_equal_ignoring_case(text, "null"));
}

static rcmf_status add_scalar(struct builder *builder, const yaml_event_t *event, int64_t line)
{
    const size_t size = event->data.scalar.length;
    if (size > LIMIT_VALUE_BYTES) {
        return FAIL_INPUT(builder->error, CAUSE_LIMIT, line,
                          "a value is longer than the limit of %d KiB; shorten it",
                          LIMIT_VALUE_BYTES / KIB);
    }
    const char *text =
        rcmf_arena_text(builder->arena, (const char *)event->data.scalar.value, size);
    if (text == NULL) {
        return RCMF_NO_MEMORY;
    }
    if (strlen(text) != size) {
        return FAIL_INPUT(builder->error, CAUSE_SYNTAX, line,
                          "a value holds a NUL character; remove it");
    }
    if (expects_key(&builder->levels[builder->depth])) {
        return add_key(builder, text, line);
    }
    struct node *node = add_node(builder, is_null(event, text) ? NODE_NULL : NODE_TEXT, line);
    if (node == NULL) {
        return RCMF_NO_MEMORY;
    }
    node->text = node->kind == NODE_TEXT ? text : NULL;
    return RCMF_OK;
}

static rcmf_status open_container(struct builder *builder, enum node_kind kind, int64_t line)
{
    if (builder->depth == LIMIT_DEPTH) {
        return FAIL_INPUT(builder->error, CAUSE_LIMIT, line,
                          "the nesting is deeper than the limit of %d levels; flatten it",
                          LIMIT_DEPTH);
    }
    if (expects_key(&builder->levels[builder->depth])) {
        return FAIL_INPUT(builder->error, CAUSE_SYNTAX, line,
                          "a key must be plain text, not a list or a map");
    }
    struct node *node = add_node(builder, kind, line);
    if (node == NULL) {
        return RCMF_NO_MEMORY;
    }
    builder->levels[++builder->depth] = (struct level){.container = node, .tail = &node->first};
    return RCMF_OK;
}

static rcmf_status take_event(struct builder *builder, yaml_event_t *event)
{
    const int64_t line = (int64_t)event->start_mark.line + 1;
    rcmf_status status = RCMF_OK;
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        status = add_scalar(builder, event, line);
        rcmf_wipe(event->data.scalar.value, event->data.scalar.length);
        return status;
    case YAML_SEQUENCE_START_EVENT:
        return open_container(builder, NODE_LIST, line);
    case YAML_MAPPING_START_EVENT:
        return open_container(builder, NODE_MAP, line);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        rcmf_map_release(&builder->levels[builder->depth--].keys);
        return RCMF_OK;
    case YAML_ALIAS_EVENT:
        return FAIL_INPUT(builder->error, CAUSE_EXPANSION, line,
                          "YAML aliases are not followed; write the value out");
    default:
        return RCMF_OK;
    }
}

static rcmf_status explain_failure(const struct builder *builder, const yaml_parser_t *parser)
{
    if (builder->read_status != RCMF_OK) {
        return builder->read_status;
    }
    if (parser->error == YAML_MEMORY_ERROR) {
        return RCMF_NO_MEMORY;
    }
    const int64_t line =
        parser->error == YAML_READER_ERROR ? 0 : (int64_t)parser->problem_mark.line + 1;
    return FAIL_INPUT(builder->error, CAUSE_SYNTAX, line,
                      "the syntax is broken, or the file is cut off (%s); check the quotes, "
                      "brackets and indentation here",
                      parser->problem == NULL ? "no detail" : parser->problem);
}

static rcmf_status build(struct builder *builder, yaml_parser_t *parser)
{
    for (bool ended = false; !ended;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event)) {
            return explain_failure(builder, parser);
        }
        ended = event.type == YAML_STREAM_END_EVENT;
        const rcmf_status status = take_event(builder, &event);
        yaml_event_delete(&event);
        TRY(status);
    }
    return RCMF_OK;
}

rcmf_status rcmf_tree_read(struct source *source, struct arena *arena,
                           const struct node **documents, struct error *error)
{
    struct node *list = rcmf_arena_alloc(arena, sizeof *list);
    yaml_parser_t parser;
    if (list == NULL || !yaml_parser_initialize(&parser)) {
        return RCMF_NO_MEMORY;
    }
    list->kind = NODE_LIST;
    struct builder builder = {.arena = arena, .error = error, .decoder.source = source};
    builder.levels[0] = (struct level){.container = list, .tail = &list->first};
    yaml_parser_set_encoding(&parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input(&parser, supply, &builder);

    const rcmf_status status = build(&builder, &parser);

    for (size_t i = 0; i <= builder.depth; i++) {
        rcmf_map_release(&builder.levels[i].keys);
    }
    rcmf_wipe(parser.raw_buffer.start, (size_t)(parser.raw_buffer.end - parser.raw_buffer.start));
    rcmf_wipe(parser.buffer.start, (size_t)(parser.buffer.end - parser.buffer.start));
    yaml_parser_delete(&parser);
    rcmf_decoder_release(&builder.decoder);
    *documents = list;
    return status;
}

rcmf_status rcmf_tree_load(const rcmf_input *input, struct arena *arena, const struct node **root,
                           struct error *error)
{
    static const struct node nothing = {.kind = NODE_NULL};
    const struct node *documents = NULL;
    struct source source;
    rcmf_status status = rcmf_source_open(&source, input, error);
    if (status == RCMF_OK) {
        status = rcmf_tree_read(&source, arena, &documents, error);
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
