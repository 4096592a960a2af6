#include "base/findings.h"

#include "base/error.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    LISTED_PER_MESSAGE = 25,
    LISTED_PER_RULE = 500
};

struct tally {
    size_t listed;
    size_t last; /* index of the finding listed last */
};

rcmf_status rcmf_findings_new(rcmf_findings **findings)
{
    *findings = rcmf_alloc(sizeof **findings);
    return *findings == NULL ? RCMF_NO_MEMORY : RCMF_OK;
}

void rcmf_findings_release(rcmf_findings *findings)
{
    rcmf_findings_end_folding(findings);
    rcmf_free(findings->items);
    rcmf_arena_release(&findings->arena);
    *findings = (rcmf_findings){0};
}

void rcmf_findings_free(rcmf_findings *findings)
{
    if (findings != NULL) {
        rcmf_findings_release(findings);
        rcmf_free(findings);
    }
}

static bool append(rcmf_findings *findings, rcmf_finding copy)
{
    rcmf_finding *items =
        rcmf_grow(findings->items, &findings->capacity, findings->count + 1, sizeof *items);
    if (items == NULL) {
        return false;
    }
    findings->items = items;
    struct arena *arena = &findings->arena;
    const char *last_file = findings->count == 0 ? NULL : items[findings->count - 1].place.file;
    if (rcmf_equal(last_file, copy.place.file)) {
        copy.place.file = last_file;
    } else if (!rcmf_arena_adopt(arena, &copy.place.file)) {
        return false;
    }
    if (!rcmf_arena_adopt(arena, &copy.message) || !rcmf_arena_adopt(arena, &copy.place.specimen) ||
        !rcmf_arena_adopt(arena, &copy.place.locus) ||
        !rcmf_arena_adopt(arena, &copy.place.field)) {
        return false;
    }
    copy.sequence = findings->count;
    items[findings->count++] = copy;
    return true;
}

static size_t count_listed(const rcmf_findings *findings, const char *key)
{
    const size_t *number = rcmf_map_find(&findings->tally_index, key);
    return number == NULL ? 0 : findings->tallies[*number - 1].listed;
}

/* Counts the finding on the last listed one under `key`. False if there is none. */
static bool fold(rcmf_findings *findings, const char *key)
{
    const size_t *number = rcmf_map_find(&findings->tally_index, key);
    if (number != NULL) {
        findings->items[findings->tallies[*number - 1].last].repeats++;
    }
    return number != NULL;
}

static bool tally_newest(rcmf_findings *findings, const char *key)
{
    struct tally *tallies = rcmf_grow(findings->tallies, &findings->tally_capacity,
                                      findings->tally_index.count + 1, sizeof *tallies);
    if (tallies == NULL) {
        return false;
    }
    findings->tallies = tallies;
    size_t *number = rcmf_map_insert(&findings->tally_index, key);
    if (number == NULL) {
        return false;
    }
    *number = *number == 0 ? findings->tally_index.count : *number;
    tallies[*number - 1].listed++;
    tallies[*number - 1].last = findings->count - 1;
    return true;
}

static bool add_folding(rcmf_findings *findings, const rcmf_finding *finding)
{
    const char *rule = finding->rule->id;
    const char *locus = finding->place.locus;
    char alike[MESSAGE_SIZE + 128];
    const int start = snprintf(alike, sizeof alike, "%.32s|", locus == NULL ? "" : locus);
    char *same_message = alike + start;
    (void)snprintf(same_message, sizeof alike - (size_t)start, "%s|%s", rule, finding->message);
    const size_t of_rule = count_listed(findings, rule);
    const bool has_enough = of_rule >= LISTED_PER_RULE / 2 ||
                            count_listed(findings, same_message) >= LISTED_PER_MESSAGE;
    if ((has_enough && fold(findings, alike)) ||
        (of_rule >= LISTED_PER_RULE && fold(findings, rule))) {
        return true;
    }
    return append(findings, *finding) && tally_newest(findings, alike) &&
           tally_newest(findings, same_message) && tally_newest(findings, rule);
}

void rcmf_findings_add(rcmf_findings *findings, const rcmf_finding *finding)
{
    findings->totals[finding->severity] += 1 + finding->repeats;
    if (!(findings->folding ? add_folding(findings, finding) : append(findings, *finding))) {
        findings->failed = true;
    }
}

rcmf_status rcmf_findings_status(const rcmf_findings *findings)
{
    return findings->failed ? RCMF_NO_MEMORY : RCMF_OK;
}

void rcmf_findings_begin_folding(rcmf_findings *findings)
{
    findings->folding = true;
}

void rcmf_findings_end_folding(rcmf_findings *findings)
{
    rcmf_map_release(&findings->tally_index);
    rcmf_free(findings->tallies);
    findings->tallies = NULL;
    findings->tally_capacity = 0;
    findings->folding = false;
}

static int compare_places(const void *left_item, const void *right_item)
{
    const rcmf_finding *left = left_item;
    const rcmf_finding *right = right_item;
    if (left->place.line != right->place.line) {
        return left->place.line < right->place.line ? -1 : 1;
    }
    if (left->place.offset != right->place.offset) {
        return left->place.offset < right->place.offset ? -1 : 1;
    }
    return (left->sequence > right->sequence) - (left->sequence < right->sequence);
}

void rcmf_findings_sort(rcmf_findings *findings, size_t first)
{
    if (first < findings->count) {
        qsort(findings->items + first, findings->count - first, sizeof *findings->items,
              compare_places);
    }
}

size_t rcmf_findings_count(const rcmf_findings *findings)
{
    return findings->count;
}

const rcmf_finding *rcmf_findings_get(const rcmf_findings *findings, size_t index)
{
    return index < findings->count ? &findings->items[index] : NULL;
}

size_t rcmf_findings_total(const rcmf_findings *findings, rcmf_severity severity)
{
    return (size_t)severity < COUNT_OF(findings->totals) ? findings->totals[severity] : 0;
}

const char *rcmf_severity_name(rcmf_severity severity)
{
    return severity == RCMF_ERROR ? "error" : severity == RCMF_WARNING ? "warning" : "note";
}

const rcmf_rule *rcmf_finding_rule(const rcmf_finding *finding)
{
    return finding->rule;
}

rcmf_severity rcmf_finding_severity(const rcmf_finding *finding)
{
    return finding->severity;
}

const char *rcmf_finding_message(const rcmf_finding *finding)
{
    return finding->message;
}

const char *rcmf_finding_file(const rcmf_finding *finding)
{
    return finding->place.file;
}

int64_t rcmf_finding_line(const rcmf_finding *finding)
{
    return finding->place.line;
}

const char *rcmf_finding_specimen(const rcmf_finding *finding)
{
    return finding->place.specimen;
}

const char *rcmf_finding_locus(const rcmf_finding *finding)
{
    return finding->place.locus;
}

size_t rcmf_finding_record(const rcmf_finding *finding)
{
    return finding->place.record;
}

const char *rcmf_finding_field(const rcmf_finding *finding)
{
    return finding->place.field;
}

int64_t rcmf_finding_offset(const rcmf_finding *finding)
{
    return finding->place.has_offset ? finding->place.offset : -1;
}

size_t rcmf_finding_repeats(const rcmf_finding *finding)
{
    return finding->repeats;
}
