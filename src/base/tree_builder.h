/* What the YAML and JSON parsers share: the decoded text, the limits, and the growing tree. */
#ifndef RCMF_BASE_TREE_BUILDER_H
#define RCMF_BASE_TREE_BUILDER_H

#include "base/decoder.h"
#include "base/limits.h"
#include "base/map.h"
#include "base/tree.h"

struct tree_level {
    struct node *container;
    struct node **tail;
    const char *key; /* read, and waiting for its value */
    int64_t key_line;
    struct map keys;
};

/* Starts as {.arena = ..., .error = ..., .decoder.source = ...}. */
struct tree_builder {
    struct arena *arena;
    struct error *error;
    struct decoder decoder;
    bool quotes_keys; /* in messages; a key of booking data may be a person's name */
    struct span rest; /* decoded, and not yet parsed */
    size_t depth;
    struct tree_level levels[LIMIT_DEPTH + 1];
};

/* Gives the list that the documents will be added to. */
RCMF_MUST_CHECK rcmf_status rcmf_builder_start(struct tree_builder *builder,
                                               const struct node **documents);

/* Refills `rest` if it is empty. It stays empty at the end of the input. */
RCMF_MUST_CHECK rcmf_status rcmf_builder_refill(struct tree_builder *builder);

/* Adds a key where one is due, else a value. */
RCMF_MUST_CHECK rcmf_status rcmf_builder_scalar(struct tree_builder *builder, struct span text,
                                                bool is_null, int64_t line);
RCMF_MUST_CHECK rcmf_status rcmf_builder_open(struct tree_builder *builder, enum node_kind kind,
                                              int64_t line);
void rcmf_builder_close(struct tree_builder *builder);
void rcmf_builder_release(struct tree_builder *builder);

#endif
