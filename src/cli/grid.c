#include "cli/grid.h"

#include <string.h>

const rcmf_locus *rcmf_cli_find_locus(const rcmf_sample *sample, const char *name)
{
    for (size_t i = 0; i < rcmf_sample_locus_count(sample); i++) {
        const rcmf_locus *locus = rcmf_sample_locus(sample, i);
        if (strcmp(rcmf_locus_name(locus), name) == 0) {
            return locus;
        }
    }
    return NULL;
}

static bool is_in_earlier_column(const struct grid *grid, size_t column, const char *name)
{
    for (size_t i = 0; i < column; i++) {
        if (rcmf_cli_find_locus(grid->samples[i], name) != NULL) {
            return true;
        }
    }
    return false;
}

const char *rcmf_cli_next_row(const struct grid *grid, struct grid_cursor *cursor)
{
    while (cursor->column < grid->count) {
        const rcmf_locus *locus = rcmf_sample_locus(grid->samples[cursor->column], cursor->locus++);
        if (locus == NULL) {
            *cursor = (struct grid_cursor){cursor->column + 1, 0};
        } else if (!is_in_earlier_column(grid, cursor->column, rcmf_locus_name(locus))) {
            return rcmf_locus_name(locus);
        }
    }
    return NULL;
}
