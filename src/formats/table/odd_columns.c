#include "formats/table/odd_columns.h"

#include <string.h>

static bool repeats_title(const struct plan *plan, const struct group *group)
{
    const struct column *first = &plan->columns[group->first];
    for (size_t at = first->next; at != NO_COLUMN; at = plan->columns[at].next) {
        if (rcmf_equal(plan->columns[at].text, first->text)) {
            return true;
        }
    }
    return false;
}

static bool numbers_name(const char *title, const char *name)
{
    return rcmf_title_stem(title) == strlen(name) && rcmf_starts_with(title, name);
}

void rcmf_plan_doubt_samples(struct plan *plan)
{
    size_t narrowest = SIZE_MAX;
    size_t singles = 0;
    for (size_t i = 0; i < plan->group_count; i++) {
        narrowest = plan->groups[i].count < narrowest ? plan->groups[i].count : narrowest;
        singles += plan->groups[i].count == 1;
    }
    const bool mostly_single = 2 * singles > plan->group_count;
    for (size_t i = 0; i < plan->group_count; i++) {
        struct group *group = &plan->groups[i];
        group->is_doubtful |=
            group->count >= 2 * narrowest && (mostly_single || repeats_title(plan, group));
        if (i > 0 && group->count == 1 && group[-1].count == 1 &&
            (!mostly_single || numbers_name(group->name, group[-1].name))) {
            group->is_doubtful = group[-1].is_doubtful = true;
        }
    }
}

static bool is_autosomal(const struct group *group, const struct catalog *catalog)
{
    const struct marker *marker = rcmf_catalog_marker(catalog, group->name);
    return marker != NULL && marker->type == MARKER_AUTOSOMAL;
}

static bool mostly_paired(const struct plan *plan, const struct catalog *catalog)
{
    size_t singles = 0;
    size_t pairs = 0;
    for (size_t i = 0; i < plan->group_count; i++) {
        if (is_autosomal(&plan->groups[i], catalog)) {
            ++*(plan->groups[i].count == 1 ? &singles : &pairs);
        }
    }
    return pairs >= singles;
}

/* `group` is the next one on that side, if there is any. */
static void doubt_neighbour(struct plan *plan, size_t column, const struct group *group)
{
    const bool is_stray =
        group != NULL && group->is_unlisted && group->count == 1 && group->first == column;
    if (is_stray || (column < plan->count && plan->columns[column].use == USE_CANDIDATE &&
                     plan->columns[column].title.kind == TITLE_OTHER)) {
        plan->columns[column].use = USE_DOUBTFUL;
    }
}

void rcmf_plan_doubt_loci(struct plan *plan, const struct catalog *catalog)
{
    if (!mostly_paired(plan, catalog)) {
        return;
    }
    for (size_t i = 0; i < plan->group_count; i++) {
        const struct group *group = &plan->groups[i];
        if (group->count == 1 && is_autosomal(group, catalog)) {
            doubt_neighbour(plan, group->first - 1, i > 0 ? group - 1 : NULL);
            doubt_neighbour(plan, group->first + 1, i + 1 < plan->group_count ? group + 1 : NULL);
        }
    }
}
