/* A hash table from strings to numbers, which are usually array indexes. Starts zeroed. */
#ifndef RCMF_BASE_MAP_H
#define RCMF_BASE_MAP_H

#include "base/memory.h"

struct map {
    struct map_slot *slots;
    size_t capacity;
    size_t count;
    struct arena keys;
};

/* The key's value, or NULL. The pointer lasts until the next insertion. */
size_t *rcmf_map_find(const struct map *map, const char *key);

/* The same, inserting a copy of a new key with the value 0. NULL without memory. */
size_t *rcmf_map_insert(struct map *map, const char *key);

void rcmf_map_release(struct map *map);

#endif
