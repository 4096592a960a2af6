#include "model/catalog.h"

#include <string.h>

static const struct marker *find_marker(const struct catalog *catalog, const char *folded)
{
    const size_t *number = rcmf_map_find(&catalog->marker_names, folded);
    return number == NULL ? NULL : catalog->markers[*number - 1];
}

static struct marker_match match_plain(const struct catalog *catalog, const char *name)
{
    char folded[FOLDED_SIZE];
    rcmf_fold_name(name, folded);
    const struct marker *marker = find_marker(catalog, folded);
    if (marker != NULL) {
        return (struct marker_match){NAME_MARKER, marker, 0};
    }
    if (rcmf_map_find(&catalog->ambiguous_names, folded) != NULL) {
        return (struct marker_match){.kind = NAME_AMBIGUOUS};
    }
    if (rcmf_map_find(&catalog->non_locus_names, folded) != NULL) {
        return (struct marker_match){.kind = NAME_NO_LOCUS};
    }
    const bool is_first = rcmf_ends_with(folded, "A");
    if (is_first || rcmf_ends_with(folded, "B")) {
        folded[strlen(folded) - 1] = '\0';
        marker = find_marker(catalog, folded);
        if (marker != NULL && marker->two_copies) {
            return (struct marker_match){NAME_MARKER, marker, is_first ? 1 : 2};
        }
    }
    return (struct marker_match){.kind = NAME_UNKNOWN};
}

struct marker_match rcmf_catalog_match(const struct catalog *catalog, const char *name)
{
    const struct marker_match match = match_plain(catalog, name);
    const bool has_dye = name[0] != '\0' && strchr("BGYRPO", name[0]) != NULL && name[1] == '_';
    return match.kind == NAME_UNKNOWN && has_dye ? match_plain(catalog, name + 2) : match;
}

const struct marker *rcmf_catalog_marker(const struct catalog *catalog, const char *name)
{
    return rcmf_catalog_match(catalog, name).marker;
}

const struct category *rcmf_catalog_category(const struct catalog *catalog, const char *name)
{
    for (size_t i = 0; i < catalog->category_count; i++) {
        const struct category *category = &catalog->categories[i];
        if (rcmf_equal(category->name, name) || rcmf_same_name(category->name, name)) {
            return category;
        }
    }
    return NULL;
}

const struct panel *rcmf_panels_find(const struct panels *panels, const char *name)
{
    char folded[FOLDED_SIZE];
    rcmf_fold_name(name, folded);
    const size_t *number = rcmf_map_find(&panels->names, folded);
    return number == NULL ? NULL : panels->items[*number - 1];
}

struct allele_set rcmf_panel_alleles(const struct panel *panel, const struct marker *marker)
{
    return marker->index < panel->capacity ? panel->alleles[marker->index] : (struct allele_set){0};
}

bool rcmf_marker_takes(const struct marker *marker, const struct allele *allele)
{
    const bool is_letter = allele->kind == ALLELE_X || allele->kind == ALLELE_Y;
    return allele->kind != ALLELE_TOKEN && is_letter == (marker->type == MARKER_AMELOGENIN);
}

void rcmf_catalog_release(struct catalog *catalog)
{
    rcmf_map_release(&catalog->marker_names);
    rcmf_map_release(&catalog->ambiguous_names);
    rcmf_map_release(&catalog->non_locus_names);
    rcmf_map_release(&catalog->kits.names);
    rcmf_map_release(&catalog->controls.names);
    rcmf_arena_release(&catalog->arena);
}
