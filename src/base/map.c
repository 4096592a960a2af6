#include "base/map.h"

#include <stdint.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 16
};

struct map_slot {
    const char *key;
    size_t value;
};

/* FNV-1a, with the high half folded in because the table uses the low bits. */
static size_t hash(const char *key)
{
    uint64_t state = UINT64_C(14695981039346656037);
    for (; *key != '\0'; key++) {
        state = (state ^ (unsigned char)*key) * UINT64_C(1099511628211);
    }
    return (size_t)(state ^ (state >> 32));
}

static struct map_slot *slot_for(struct map_slot *slots, size_t capacity, const char *key)
{
    size_t index = hash(key) & (capacity - 1);
    while (slots[index].key != NULL && strcmp(slots[index].key, key) != 0) {
        index = (index + 1) & (capacity - 1);
    }
    return &slots[index];
}

size_t *rcmf_map_find(const struct map *map, const char *key)
{
    if (map->count == 0) {
        return NULL;
    }
    struct map_slot *slot = slot_for(map->slots, map->capacity, key);
    return slot->key == NULL ? NULL : &slot->value;
}

static bool enlarge(struct map *map)
{
    const size_t capacity = map->capacity == 0 ? FIRST_CAPACITY : map->capacity * 2;
    struct map_slot *slots = rcmf_alloc_array(capacity, sizeof *slots);
    if (slots == NULL) {
        return false;
    }
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].key != NULL) {
            *slot_for(slots, capacity, map->slots[i].key) = map->slots[i];
        }
    }
    rcmf_free(map->slots);
    map->slots = slots;
    map->capacity = capacity;
    return true;
}

size_t *rcmf_map_insert(struct map *map, const char *key)
{
    if (map->count * 2 >= map->capacity && !enlarge(map)) {
        return NULL;
    }
    struct map_slot *slot = slot_for(map->slots, map->capacity, key);
    if (slot->key == NULL) {
        slot->key = rcmf_arena_string(&map->keys, key);
        if (slot->key == NULL) {
            return NULL;
        }
        map->count++;
    }
    return &slot->value;
}

void rcmf_map_release(struct map *map)
{
    rcmf_free(map->slots);
    rcmf_arena_release(&map->keys);
    *map = (struct map){0};
}
