#include "formats/schema/lists.h"

#include "formats/schema/fault.h"

#include <stdio.h>

enum {
    MOST_NAMES_SHOWN = 6
};

static bool has_name(const struct name_list *list, const char *name)
{
    return rcmf_map_find(&list->numbers, name) != NULL;
}

static bool outline_lists(const struct xsd_outline *outline, const char *tag, const char *name)
{
    const struct declaration *declaration = rcmf_xsd_outline_find(outline, tag);
    return declaration != NULL && has_name(&declaration->type.list, name);
}

const char *rcmf_list_spelling(const struct value_type *type, const char *value,
                               struct known_name known)
{
    const struct name_list *list = &type->list;
    if (known.spelling != NULL &&
        (has_name(list, known.spelling) ||
         (known.from_site && rcmf_text_length(known.spelling) <= type->max_length))) {
        return known.spelling;
    }
    for (size_t i = 0; i < list->count; i++) {
        if (rcmf_same_name(list->names[i], value) ||
            (known.spelling != NULL && rcmf_same_name(list->names[i], known.spelling))) {
            return list->names[i];
        }
    }
    return NULL;
}

static const char *nearest_name(const struct name_list *list, const char *value)
{
    struct suggestion suggestion = {.word = value};
    for (size_t i = 0; i < list->count; i++) {
        rcmf_suggest(&suggestion, list->names[i]);
    }
    return suggestion.best;
}

static void advise(rcmf_bytes *advice, const struct declaration *declaration, const char *value,
                   struct known_name known)
{
    const struct name_list *list = &declaration->type.list;
    const char *spelling = rcmf_list_spelling(&declaration->type, value, known);
    const bool may_guess = spelling == NULL && known.spelling == NULL && !known.is_exact;
    const char *guess = may_guess ? nearest_name(list, value) : NULL;
    if (spelling != NULL) {
        rcmf_bytes_printf(advice, "%swrite \"%s\"",
                          rcmf_equal_ignoring_case(spelling, value) ? "case matters, so " : "",
                          spelling);
    } else if (known.from_site) {
        rcmf_bytes_printf(advice, "the site adds it, but a name may have only %zu characters",
                          declaration->type.max_length);
    } else if (guess != NULL) {
        rcmf_bytes_printf(advice, "did you mean \"%s\"?", guess);
    } else if (list->count <= MOST_NAMES_SHOWN) {
        for (size_t i = 0; i < list->count; i++) {
            const char *before = i == 0 ? "it takes " : i + 1 == list->count ? " or " : ", ";
            rcmf_bytes_printf(advice, "%s\"%s\"", before, list->names[i]);
        }
    } else {
        rcmf_bytes_append_string(
            advice, "correct it or, if your CODIS knows it, add it to the site file's catalog");
    }
}

static rcmf_status refuse_name(struct check *check, const struct declaration *declaration,
                               struct span value, int64_t line)
{
    const struct edition *edition = check->schema->edition;
    const char *tag = declaration->name;
    const struct known_name known = check->client.look_up(check->client.state, tag, value.text);
    char excerpt[EXCERPT_SIZE];
    if (known.from_site &&
        rcmf_equal(rcmf_list_spelling(&declaration->type, value.text, known), value.text)) {
        check->site_names++;
        rcmf_check_fault(check, RULE_SCHEMA_SITE_NAME, line,
                         "%s \"%s\" is allowed by the site, though %s does not list it", tag,
                         value.text, edition->title);
        return RCMF_OK;
    }
    rcmf_bytes *advice = &check->scratch;
    rcmf_bytes_truncate(advice, 0);
    const struct schema *other = NULL;
    if (edition->other != NULL) {
        TRY(rcmf_schema_get(check->context, edition->other, &other));
    }
    const bool is_elsewhere = other != NULL && outline_lists(&other->outline, tag, value.text);
    if (is_elsewhere) {
        check->listed_elsewhere++;
        rcmf_bytes_printf(advice, "%s does", edition->other->title);
    } else {
        advise(advice, declaration, value.text, known);
    }
    rcmf_check_fault(check, RULE_SCHEMA_NAME_UNLISTED, line, "%s does not list the %s \"%s\"; %s",
                     edition->title, tag, rcmf_excerpt(value, excerpt), rcmf_bytes_text(advice));
    return rcmf_bytes_status(advice);
}

rcmf_status rcmf_check_listed(struct check *check, const struct declaration *declaration,
                              struct span value, int64_t line)
{
    const size_t *number = rcmf_map_find(&declaration->type.list.numbers, value.text);
    if (number == NULL) {
        return refuse_name(check, declaration, value, line);
    }
    check->used_names[*number] = true;
    return RCMF_OK;
}

static bool lists_all_used(const struct check *check, const struct xsd_outline *other)
{
    for (const struct declaration *each = check->schema->outline.root; each != NULL;
         each = each->next) {
        const struct name_list *list = &each->type.list;
        for (size_t i = 0; i < list->count; i++) {
            const char *name = list->names[i];
            if (check->used_names[*rcmf_map_find(&list->numbers, name)] &&
                !outline_lists(other, each->name, name)) {
                return false;
            }
        }
    }
    return true;
}

rcmf_status rcmf_check_other_edition(struct check *check)
{
    if (check->listed_elsewhere == 0 || check->listed_elsewhere != check->faults) {
        return RCMF_OK;
    }
    const struct edition *edition = check->schema->edition->other;
    const struct schema *other = NULL;
    TRY(rcmf_schema_get(check->context, edition, &other));
    if (lists_all_used(check, &other->outline)) {
        char message[MESSAGE_SIZE];
        (void)snprintf(message, sizeof message,
                       "the file would pass the schema of %s; if that is what the receiver uses, "
                       "set %s",
                       edition->title, edition->choice);
        check->client.report(check->client.state, RULE_SCHEMA_OTHER_REVISION, 0, message);
    }
    return RCMF_OK;
}
