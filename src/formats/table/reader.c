/* The genotype table as a format: goes through its headers and rows, and judges its end. */
#include "formats/registry.h"
#include "formats/table/table.h"

static bool has_allele(const struct plan *plan, const struct row *row)
{
    for (size_t i = 0; i < row->count && i < plan->count; i++) {
        if (plan->columns[i].use == USE_CALLS && rcmf_starts_with_allele(row->cells[i].text)) {
            return true;
        }
    }
    return false;
}

static rcmf_status read_row(struct table *table, const struct row *row)
{
    TRY(rcmf_header_refuse_buried(table->reading->document->catalog, row, table->plan.count,
                                  table->reading->error));
    /* Until an allele stands under it, the header may be only a title that lists some loci. */
    if (table->plan.sample_problem != NULL) {
        return has_allele(&table->plan, row)
                   ? rcmf_sample_column_refuse(&table->plan, table->reading)
                   : RCMF_OK;
    }
    if (table->plan.layout == LAYOUT_LONG) {
        return rcmf_table_read_long_row(table, row);
    }
    return table->plan.layout == LAYOUT_WIDE ? rcmf_table_read_wide_row(table, row)
                                             : rcmf_table_read_transposed_row(table, row);
}

/*
 * A table cut inside its last value looks whole, so only export warns. A last row that is short as
 * well is held; outside export, only if no earlier row was short.
 */
static void check_end(struct table *table, const struct row *last, bool is_ragged)
{
    struct document *document = table->reading->document;
    const bool is_export = table->reading->role == RCMF_ROLE_CALLS;
    if (last->terminated || table->last_sample == NULL) {
        return;
    }
    if (last->width < rcmf_plan_full_width(&table->plan) && (is_export || !is_ragged)) {
        const bool affects_all = table->plan.layout == LAYOUT_TRANSPOSED || table->runs.interleaves;
        for (size_t i = table->first_sample; i < document->sample_count; i++) {
            rcmf_sample *sample = document->samples[i];
            if (affects_all || sample == table->last_sample) {
                rcmf_remark(document, &sample->remarks, RULE_TABLE_CUT_OFF,
                            &(struct place){.line = last->line, .specimen = sample->id},
                            "the last row has no line end and only %zu of %zu cells, so the file "
                            "may be cut off; copy or export it again",
                            last->width, rcmf_plan_full_width(&table->plan));
            }
        }
    } else if (is_export) {
        rcmf_remark(document, &table->last_sample->remarks, RULE_TABLE_UNTERMINATED,
                    &(struct place){.line = last->line, .specimen = table->last_sample->id},
                    "the last row has no line end; check that its last value is whole");
    }
}

/* The layout that the row starts, or LAYOUT_NONE. */
static enum layout next_layout(const struct table *table, const struct row *row)
{
    const struct plan *plan = &table->plan;
    const bool is_data = plan->layout == LAYOUT_TRANSPOSED ? rcmf_table_is_subheader(table, row)
                                                           : has_allele(plan, row);
    return row->count == 0 || is_data
               ? LAYOUT_NONE
               : rcmf_header_again(table->reading->document->catalog, plan->layout, row);
}

/* Reads the rows under `row`, which becomes the next header, if *layout says there is one. */
static rcmf_status read_section(struct table *table, struct delimited *rows, struct row *row,
                                enum layout *layout)
{
    struct reading *reading = table->reading;
    rcmf_runs_release(&table->runs);
    rcmf_candidates_release(&table->candidates);
    table->first_sample = reading->document->sample_count;
    table->last_sample = NULL;
    table->stray = (struct stray_row){0};
    TRY(rcmf_header_check(reading->document->catalog, *layout, row, reading->error));
    TRY(rcmf_plan_make(&table->plan, *layout, row, reading));
    struct row last = *row;
    bool is_ragged = false;
    for (;;) {
        TRY(rcmf_delimited_next(rows, row, reading->error));
        *layout = next_layout(table, row);
        if (row->count == 0 || *layout != LAYOUT_NONE) {
            break;
        }
        is_ragged |= last.width < rcmf_plan_full_width(&table->plan);
        TRY(read_row(table, row));
        last = *row;
    }
    check_end(table, &last, is_ragged);
    rcmf_table_settle_unnamed(table);
    if (table->last_sample != NULL) {
        rcmf_candidates_settle(&table->candidates, &table->plan, reading);
    }
    return RCMF_OK;
}

static rcmf_status read_sections(struct table *table, struct delimited *rows)
{
    struct reading *reading = table->reading;
    struct document *document = reading->document;
    table->stem = rcmf_file_stem(document);
    if (table->stem == NULL) {
        return RCMF_NO_MEMORY;
    }
    struct row header;
    enum layout layout = LAYOUT_NONE;
    TRY(rcmf_header_open(document->catalog, reading->source, rows, &header, &layout,
                         reading->error));
    table->delimiter = rows->delimiter;
    while (layout != LAYOUT_NONE) {
        TRY(read_section(table, rows, &header, &layout));
    }
    if (document->sample_count == 0 && table->plan.group_count == 0) {
        return FAIL_INPUT(reading->error, CAUSE_SYNTAX, table->plan.line,
                          "no allele or sample column follows the marker column; move the marker "
                          "column to the left");
    }
    if (document->sample_count == 0) {
        return FAIL_INPUT(reading->error, CAUSE_EMPTY, table->plan.line,
                          "the table has a header but no sample; export or copy it again");
    }
    rcmf_calls_settle(&table->calls);
    return RCMF_OK;
}

static rcmf_status read_table(struct reading *reading)
{
    struct table table = {.reading = reading, .calls.reading = reading};
    struct delimited rows = {0};
    const rcmf_status status = read_sections(&table, &rows);
    rcmf_delimited_release(&rows);
    rcmf_calls_release(&table.calls);
    rcmf_arena_release(&table.plan.arena);
    rcmf_runs_release(&table.runs);
    rcmf_candidates_release(&table.candidates);
    return status;
}

static bool recognise(const struct probe *probe)
{
    bool is_table = false;
    const rcmf_status status =
        rcmf_is_genotype_table(&probe->context->catalog, probe->text, &is_table);
    return rcmf_probe_check(probe, status) && is_table;
}

const struct format rcmf_format_table = {.name = "table",
                                         .description = "a genotype table",
                                         .has_calls = true,
                                         .recognise = recognise,
                                         .read = read_table};
