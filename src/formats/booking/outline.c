#include "formats/booking/outline.h"

#include <stdio.h>
#include <string.h>

/* An entry of booking.fields, or booking.record. */
struct site_path {
    const char *names; /* folded, and run together: a dot may part two names or be in one */
    bool is_anchored;
    bool ends_in_attribute;
    unsigned slots; /* none for booking.record */
};

struct outline_group {
    size_t size;
    struct branch *leader;
};

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon == NULL || colon[1] == '\0' ? name : colon + 1;
}

static rcmf_status add_path(struct outline *outline, const char *text, unsigned slots)
{
    char *rest = rcmf_arena_string(&outline->arena, text);
    char *names = rcmf_arena_alloc(&outline->arena, strlen(text) + FOLDED_SIZE);
    if (rest == NULL || names == NULL) {
        return RCMF_NO_MEMORY;
    }
    struct site_path *path = &outline->paths[outline->path_count++];
    *path = (struct site_path){names, text[0] == '/' && text[1] != '/', false, slots};
    while (*rest != '\0') {
        const char *step = rest;
        rest += strcspn(rest, "/");
        if (*rest != '\0') {
            *rest++ = '\0';
        }
        path->ends_in_attribute = step[0] == '@';
        rcmf_fold_name(without_prefix(step), names);
        names += strlen(names);
    }
    outline->site_slots |= slots;
    return RCMF_OK;
}

rcmf_status rcmf_outline_new(const rcmf_context *context, struct outline **made)
{
    struct outline *outline = *made = rcmf_alloc(sizeof *outline);
    if (outline == NULL) {
        return RCMF_NO_MEMORY;
    }
    const struct setting_value *map = rcmf_setting_value(context, SETTING_BOOKING_FIELDS);
    outline->paths = rcmf_arena_array(&outline->arena, map->count + 1, sizeof *outline->paths);
    if (outline->paths == NULL) {
        return RCMF_NO_MEMORY;
    }
    for (size_t i = 0; i < map->count; i++) {
        TRY(add_path(outline, map->entries[i].text, rcmf_slots_named(map->entries[i].name)));
    }
    const char *record = rcmf_setting(context, SETTING_BOOKING_RECORD);
    return record == NULL ? RCMF_OK : add_path(outline, record, 0);
}

static void release_level(struct outline_level *level)
{
    rcmf_map_release(&level->group_names);
    rcmf_free(level->groups);
}

void rcmf_outline_free(struct outline *outline)
{
    if (outline != NULL) {
        for (size_t i = 0; i <= outline->depth; i++) {
            release_level(&outline->levels[i]);
        }
        rcmf_arena_release(&outline->arena);
        rcmf_free(outline);
    }
}

/* Whether the path is the end of the way to what was entered last. */
static bool leads_here(const struct outline *outline, const struct site_path *path)
{
    const struct outline_level *last = &outline->levels[outline->depth];
    if (last->name[0] == '\0' || path->names[0] == '\0' ||
        (last->kind == STEP_ATTRIBUTE) != path->ends_in_attribute) {
        return false;
    }
    size_t left = strlen(path->names);
    for (size_t i = outline->depth; i > 0 && (left > 0 || path->is_anchored); i--) {
        const char *name = outline->levels[i].name;
        const size_t size = strlen(name);
        if (size > left || memcmp(path->names + left - size, name, size) != 0) {
            return false;
        }
        left -= size;
    }
    return left == 0;
}

/* Booking systems also describe other people, other names, and earlier arrests. */
static bool is_about_others(const char *folded)
{
    static const char *const words[] = {
        "VICTIM",      "WITNESS",     "OFFICER", "CODEFENDANT", "ASSOCIATE",
        "COMPLAINANT", "PRIORARREST", "PRIORS",  "ALIAS",       "EMERGENCYCONTACT",
        "NEXTOFKIN",   "ATTORNEY",    "GUARDIAN"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strstr(folded, words[i]) != NULL) {
            return true;
        }
    }
    return false;
}

/* A name may need its parent's, as in specimen/id, charges/description and SID/value. */
static unsigned usual_slots(const char *parent, const char *name, const char *written)
{
    if (strcmp(name, "VALUE") == 0 || strcmp(name, "TEXT") == 0) {
        return rcmf_slots_named(parent);
    }
    if (parent[0] == '\0' || name[0] == '\0') {
        return rcmf_slots_named(written);
    }
    char joined[2 * FOLDED_SIZE];
    const int singular = (int)strlen(parent) - rcmf_ends_with(parent, "S");
    (void)snprintf(joined, sizeof joined, "%.*s%s", singular, parent, name);
    const bool is_address = rcmf_starts_with(joined, "STATEID");
    const unsigned slots = is_address ? 0 : rcmf_slots_named(joined);
    return slots != 0 ? slots : rcmf_slots_named(written);
}

void rcmf_outline_enter(struct outline *outline, const char *name, enum step_kind kind,
                        int64_t line)
{
    struct outline_level *parent = &outline->levels[outline->depth];
    struct outline_level *level = &outline->levels[++outline->depth];
    parent->branch.is_container = true;
    *level = (struct outline_level){
        .kind = kind, .branch = {.line = line, .is_list_item = kind == STEP_LIST_ITEM}};
    name = without_prefix(name);
    rcmf_fold_name(name, level->name);
    level->is_about_others = parent->is_about_others || is_about_others(level->name);
    if (!level->is_about_others) {
        level->branch.usual_slots = usual_slots(parent->name, level->name, name);
    }
    for (size_t i = 0; i < outline->path_count; i++) {
        if (leads_here(outline, &outline->paths[i])) {
            level->branch.mapped_slots |= outline->paths[i].slots;
            level->branch.is_named_record |= outline->paths[i].slots == 0;
        }
    }
}

bool rcmf_outline_is_at_field(const struct outline *outline)
{
    const struct branch *branch = &outline->levels[outline->depth].branch;
    return (branch->usual_slots | branch->mapped_slots) != 0;
}

/* `kept` is NULL for a container without fields. */
static rcmf_status join_group(struct outline_level *parent, const char *name, struct branch *kept)
{
    const size_t count = parent->group_names.count;
    struct outline_group *groups =
        rcmf_grow(parent->groups, &parent->group_capacity, count + 1, sizeof *groups);
    if (groups == NULL) {
        return RCMF_NO_MEMORY;
    }
    parent->groups = groups;
    size_t *number = rcmf_map_insert(&parent->group_names, name);
    if (number == NULL) {
        return RCMF_NO_MEMORY;
    }
    if (*number == 0) {
        groups[count] = (struct outline_group){0};
        *number = count + 1;
    }
    struct outline_group *group = &groups[*number - 1];
    group->size++;
    group->leader = group->leader == NULL ? kept : group->leader;
    if (group->leader != NULL) {
        group->leader->group_size = group->size;
    }
    if (kept != NULL) {
        kept->leader = group->leader;
    }
    return RCMF_OK;
}

rcmf_status rcmf_outline_leave(struct outline *outline, const char *text)
{
    const bool has_value = rcmf_outline_is_at_field(outline) && !rcmf_is_blank(text);
    struct outline_level *level = &outline->levels[outline->depth];
    struct outline_level *parent = &outline->levels[--outline->depth];
    release_level(level);
    if (text != NULL) {
        outline->usual_seen |= level->branch.mapped_slots == 0 ? level->branch.usual_slots : 0;
        outline->mapped_seen |= level->branch.mapped_slots;
    }
    struct branch *kept = NULL;
    if (has_value || level->branch.first != NULL) {
        kept = rcmf_arena_alloc(&outline->arena, sizeof *kept);
        level->branch.text = has_value ? text : NULL;
        if (kept == NULL || !rcmf_arena_adopt(&outline->arena, &level->branch.text)) {
            return RCMF_NO_MEMORY;
        }
        *kept = level->branch;
        kept->leader = kept;
        *(parent->last_child == NULL ? &parent->branch.first : &parent->last_child->next) = kept;
        parent->last_child = kept;
    }
    return level->branch.is_container ? join_group(parent, level->name, kept) : RCMF_OK;
}

unsigned rcmf_outline_usual_mask(const struct outline *outline)
{
    return outline->mapped_seen != 0 ? ~outline->site_slots : ~0U;
}

unsigned rcmf_outline_slots(const struct outline *outline)
{
    return outline->mapped_seen | (outline->usual_seen & rcmf_outline_usual_mask(outline));
}
