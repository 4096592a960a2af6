#include "rules/report.h"

static const rcmf_rule rules[RULE_COUNT] = {
#define RULE(symbol, id, severity, source, explanation) {id, RCMF_##severity, source, explanation},
#include "rules/table/all.def"
#undef RULE
};

const rcmf_rule *rcmf_rule_at(size_t index)
{
    return index < RULE_COUNT ? &rules[index] : NULL;
}

const rcmf_rule *rcmf_rule_find(const char *id)
{
    for (size_t i = 0; i < RULE_COUNT; i++) {
        if (rcmf_equal(rules[i].id, id)) {
            return &rules[i];
        }
    }
    return NULL;
}

const char *rcmf_rule_id(const rcmf_rule *rule)
{
    return rule->id;
}

rcmf_severity rcmf_rule_severity(const rcmf_rule *rule)
{
    return rule->severity;
}

const char *rcmf_rule_source(const rcmf_rule *rule)
{
    return rule->source;
}

const char *rcmf_rule_explanation(const rcmf_rule *rule)
{
    return rule->explanation;
}

static void add(const struct report *report, const rcmf_rule *rule, struct place place,
                const char *message)
{
    rcmf_finding finding = {.rule = rule, .severity = rule->severity, .message = message};
    const char *choice = rcmf_setting_entry(report->context, SETTING_RULES, rule->id);
    if (choice != NULL && rule->severity != RCMF_ERROR) {
        if (rcmf_equal(choice, "off")) {
            return;
        }
        finding.severity = RCMF_ERROR;
    }
    finding.place = place;
    finding.place.file = place.file != NULL ? place.file : report->file;
    rcmf_findings_add(report->findings, &finding);
}

void rcmf_report(const struct report *report, enum rule rule, const struct place *place,
                 const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    rcmf_format_message(message, format, arguments);
    va_end(arguments);
    add(report, &rules[rule], place == NULL ? (struct place){0} : *place, message);
}

size_t rcmf_report_errors(const struct report *report)
{
    return rcmf_findings_total(report->findings, RCMF_ERROR);
}

void rcmf_remark(struct document *document, struct remarks *remarks, enum rule rule,
                 const struct place *place, const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    rcmf_format_message(message, format, arguments);
    va_end(arguments);

    struct arena *arena = &document->arena;
    struct remark made = {.rule = &rules[rule], .place = *place, .message = message};
    made.place.file = document->file;
    struct remark *remark = rcmf_arena_alloc(arena, sizeof *remark);
    if (remark == NULL || !rcmf_arena_adopt(arena, &made.message) ||
        !rcmf_arena_adopt(arena, &made.place.specimen) ||
        !rcmf_arena_adopt(arena, &made.place.locus) ||
        !rcmf_arena_adopt(arena, &made.place.field)) {
        document->failed = true;
        return;
    }
    *remark = made;
    *(remarks->last == NULL ? &remarks->first : &remarks->last->next) = remark;
    remarks->last = remark;
}

void rcmf_report_remarks(const struct report *report, const struct remarks *remarks,
                         const char *specimen)
{
    for (const struct remark *remark = remarks->first; remark != NULL; remark = remark->next) {
        struct place place = remark->place;
        place.specimen = specimen != NULL ? specimen : place.specimen;
        add(report, remark->rule, place, remark->message);
    }
}

static rcmf_status refuse_unknown_rule(const struct setting_entry *entry, struct error *error)
{
    struct suggestion suggestion = {.word = entry->name};
    for (size_t i = 0; i < RULE_COUNT; i++) {
        rcmf_suggest(&suggestion, rules[i].id);
    }
    if (suggestion.best != NULL) {
        return FAIL_CALL_AT(error, entry->line, "unknown rule \"%s\"; did you mean \"%s\"?",
                            entry->name, suggestion.best);
    }
    return FAIL_CALL_AT(error, entry->line, "unknown rule \"%s\"; \"rapidcmf rules\" lists them",
                        entry->name);
}

rcmf_status rcmf_check_rule_settings(rcmf_context *context)
{
    const struct setting_value *choices = rcmf_setting_value(context, SETTING_RULES);
    for (size_t i = 0; i < choices->count; i++) {
        const struct setting_entry *entry = &choices->entries[i];
        const rcmf_rule *rule = rcmf_rule_find(entry->name);
        if (rule == NULL) {
            return refuse_unknown_rule(entry, &context->error);
        }
        if (rule->severity == RCMF_ERROR && rcmf_equal(entry->text, "off")) {
            return FAIL_CALL_AT(&context->error, entry->line,
                                "%s is an error, and a site cannot turn an error off", rule->id);
        }
    }
    return RCMF_OK;
}
