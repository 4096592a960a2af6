/* The rows of wide and transposed tables, where each genotype has a group of columns. */
#include "formats/table/table.h"

#include "formats/sample_labels.h"

/* A second header row, with "Allele 1" and "Allele 2" under each locus or sample. */
static bool is_subheader(const struct plan *plan, const struct row *row)
{
    bool found = false;
    for (size_t i = 0; i < row->count && i < plan->count; i++) {
        const char *text = row->cells[i].text;
        if (plan->columns[i].use == USE_CALLS && text[0] != '\0') {
            if (rcmf_is_digit(text[0]) || rcmf_title_read(text).kind != TITLE_ALLELE) {
                return false;
            }
            found = true;
        }
    }
    const char *name =
        rcmf_cell_text(row, plan->layout == LAYOUT_WIDE ? plan->sample : plan->marker);
    return found && (name[0] == '\0' || rcmf_title_read(name).kind == TITLE_SAMPLE);
}

/* The groups that the row reaches. */
static size_t groups_in(const struct plan *plan, const struct row *row)
{
    size_t count = 0;
    while (count < plan->group_count && plan->groups[count].first < row->count) {
        count++;
    }
    return count;
}

/* Some programs drop a row's last empty cells. A cell that was deleted looks the same. */
static void warn_if_short(const struct table *table, const struct row *row, rcmf_sample *sample)
{
    const size_t full = rcmf_plan_full_width(&table->plan);
    if (row->width < full && row->terminated && table->reading->role == RCMF_ROLE_CALLS) {
        rcmf_remark(table->reading->document, &sample->remarks, RULE_TABLE_SHORT_ROW,
                    &(struct place){.line = row->line, .specimen = sample->id},
                    "the row has only %zu of %zu cells; check that its calls stand under the "
                    "right titles",
                    row->width, full);
    }
}

rcmf_status rcmf_table_read_wide_row(struct table *table, const struct row *row)
{
    const struct plan *plan = &table->plan;
    const size_t reached = groups_in(plan, row);
    size_t called = 0;
    for (size_t i = 0; i < reached; i++) {
        called += rcmf_table_has_call(table, row, &plan->groups[i]);
    }
    const char *name = rcmf_cell_text(row, plan->sample);
    if (called == 0 ? name[0] == '\0' : is_subheader(plan, row)) {
        return RCMF_OK;
    }
    if (plan->sample == NO_COLUMN) {
        name = table->stem;
        TRY(rcmf_candidates_add_row(&table->candidates, plan, row, table->reading->document));
    } else if (name[0] == '\0' && plan->groups[0].count == 1) {
        rcmf_table_doubt_last_sample(table, row->line);
    }
    rcmf_sample *sample = NULL;
    TRY(rcmf_table_add_sample(table, name, row->line, called, &sample));
    TRY(rcmf_table_begin_row(table, row, sample));
    if (called > 0) {
        warn_if_short(table, row, sample);
    }
    for (size_t i = 0; i < reached; i++) {
        const struct group *group = &plan->groups[i];
        if (rcmf_table_has_call(table, row, group)) {
            rcmf_locus *locus = NULL;
            TRY(rcmf_table_add_locus(table, sample, group->name, row->line, &locus));
            TRY(rcmf_table_add_calls(table, row, group, sample, locus));
        }
    }
    return RCMF_OK;
}

static rcmf_status add_samples(struct table *table)
{
    const struct plan *plan = &table->plan;
    for (size_t i = 0; i < plan->group_count; i++) {
        const struct group *group = &plan->groups[i];
        TRY(rcmf_table_add_sample(table, group->name, plan->line, 0, &table->last_sample));
        if (group->is_doubtful) {
            const struct place place = rcmf_sample_place(table->last_sample, NULL);
            rcmf_remark(table->reading->document, &table->last_sample->remarks, RULE_RUN_AMBIGUOUS,
                        &place,
                        "the titles from column %zu on do not show which columns make one run; "
                        "title a run's first column with the sample's name, and leave its other "
                        "titles empty",
                        group->first + 1);
        }
    }
    return RCMF_OK;
}

static rcmf_status read_genotype(struct table *table, const struct row *row,
                                 const struct group *group, rcmf_sample *sample)
{
    const char *marker = rcmf_cell_text(row, table->plan.marker);
    if (!rcmf_table_has_call(table, row, group)) {
        return RCMF_OK;
    }
    if (marker[0] == '\0') {
        rcmf_table_hold_without_marker(table, sample, row->line);
        return RCMF_OK;
    }
    warn_if_short(table, row, sample);
    rcmf_locus *locus = NULL;
    TRY(rcmf_table_add_locus(table, sample, marker, row->line, &locus));
    return rcmf_table_add_calls(table, row, group, sample, locus);
}

rcmf_status rcmf_table_read_transposed_row(struct table *table, const struct row *row)
{
    const struct plan *plan = &table->plan;
    const struct document *document = table->reading->document;
    if (is_subheader(plan, row)) {
        return RCMF_OK;
    }
    if (table->last_sample == NULL) {
        TRY(add_samples(table));
    }
    const bool gives_types = rcmf_title_read(rcmf_cell_text(row, plan->marker)).kind == TITLE_TYPE;
    const size_t misfit = rcmf_table_find_misfit(table, row);
    const size_t reached = groups_in(plan, row);
    for (size_t i = 0; i < reached; i++) {
        const struct group *group = &plan->groups[i];
        rcmf_sample *sample = document->samples[table->first_sample + i];
        if (misfit != NO_COLUMN) {
            rcmf_table_hold_misaligned(table, row, misfit, sample);
        }
        if (gives_types) {
            sample->kind = rcmf_sample_kind_read(row->cells[group->first].text);
        } else {
            TRY(read_genotype(table, row, group, sample));
        }
    }
    return RCMF_OK;
}
