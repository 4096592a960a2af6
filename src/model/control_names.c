#include "model/control_names.h"

#include <string.h>

/* Longer words stand before their prefixes. */
static const struct word {
    const char *text;
    enum sample_kind kind;
    bool is_control; /* says "control", of whatever kind */
    bool is_short;   /* could as well be an agency's prefix, as in NC1234567 */
} vocabulary[] = {
    {"LADDER", SAMPLE_LADDER, false, false},
    {"ALLELIC", SAMPLE_LADDER, false, false},
    {"POSITIVE", SAMPLE_POSITIVE_CONTROL, false, false},
    {"POS", SAMPLE_POSITIVE_CONTROL, false, false},
    {"NEGATIVE", SAMPLE_NEGATIVE_CONTROL, false, false},
    {"NEG", SAMPLE_NEGATIVE_CONTROL, false, false},
    {"BLANK", SAMPLE_NEGATIVE_CONTROL, false, false},
    {"NTC", SAMPLE_NEGATIVE_CONTROL, false, false},
    {"CONTROL", SAMPLE_ORDINARY, true, false},
    {"CTRL", SAMPLE_ORDINARY, true, false},
    {"CTL", SAMPLE_ORDINARY, true, false},
    {"REAGENT", SAMPLE_ORDINARY, false, false},
    {"AMP", SAMPLE_ORDINARY, false, false},
    {"DNA", SAMPLE_ORDINARY, false, false},
    {"PC", SAMPLE_POSITIVE_CONTROL, false, true},
    {"NC", SAMPLE_NEGATIVE_CONTROL, false, true},
    {"RB", SAMPLE_NEGATIVE_CONTROL, false, true},
};

struct hints {
    enum sample_kind kind;
    enum sample_kind short_kind;
    bool says_control;
    bool has_other_parts; /* an unknown word, or a number of three digits or more */
    const struct panel *genotype;
    bool genotype_is_number; /* "007" alone could be a swab's number */
};

static const struct word *word_at(const char *letters)
{
    for (size_t i = 0; i < COUNT_OF(vocabulary); i++) {
        if (rcmf_starts_with(letters, vocabulary[i].text)) {
            return &vocabulary[i];
        }
    }
    return NULL;
}

/* Letters count only if they are all words, so NEGCTRL does and BLANKENSHIP does not. */
static void read_letters(const char *letters, struct hints *hints)
{
    struct hints found = *hints;
    const char *at = rcmf_ends_with(letters, "LADDER") ? strstr(letters, "LADDER") : letters;
    for (const struct word *word = word_at(at); word != NULL; word = word_at(at)) {
        if (word->kind != SAMPLE_ORDINARY) {
            *(word->is_short ? &found.short_kind : &found.kind) = word->kind;
        }
        found.says_control |= word->is_control;
        at += strlen(word->text);
    }
    if (*at == '\0') {
        *hints = found;
    } else {
        hints->has_other_parts = true;
    }
}

/* `part` is letters and digits in upper case. */
static void read_part(const struct catalog *catalog, const char *part, struct hints *hints)
{
    const struct panel *genotype = rcmf_panels_find(&catalog->controls, part);
    while (*part != '\0' && genotype == NULL) {
        const size_t digits = strspn(part, "0123456789");
        char letters[FOLDED_SIZE] = "";
        memcpy(letters, part + digits, strcspn(part + digits, "0123456789"));
        hints->has_other_parts |= digits > 2;
        read_letters(letters, hints);
        part += digits + strlen(letters);
        genotype = rcmf_panels_find(&catalog->controls, part);
    }
    if (genotype != NULL) {
        hints->genotype = genotype;
        hints->genotype_is_number = rcmf_is_all_digits(part);
    }
}

static struct hints read_name(const struct catalog *catalog, const char *name)
{
    struct hints hints = {.genotype = rcmf_panels_find(&catalog->controls, name)};
    if (hints.genotype != NULL) {
        return hints;
    }
    while (*name != '\0') {
        char part[FOLDED_SIZE] = "";
        for (size_t size = 0;
             size + 1 < sizeof part && (rcmf_is_letter(*name) || rcmf_is_digit(*name));) {
            part[size++] = rcmf_upper(*name++);
        }
        if (part[0] == '\0') {
            name++;
        } else {
            read_part(catalog, part, &hints);
        }
    }
    return hints;
}

struct control rcmf_name_control(const struct catalog *catalog, const rcmf_sample *sample)
{
    const struct hints hints = read_name(catalog, sample->id);
    enum sample_kind kind = sample->kind != SAMPLE_ORDINARY ? sample->kind : hints.kind;
    if (kind == SAMPLE_ORDINARY && (!hints.has_other_parts || hints.says_control)) {
        kind = hints.short_kind;
    }
    const bool names_control = hints.genotype != NULL && !hints.genotype_is_number;
    if (kind == SAMPLE_ORDINARY && (hints.says_control || names_control)) {
        kind = SAMPLE_POSITIVE_CONTROL;
        if (hints.genotype == NULL && sample->locus_count == 0) {
            kind = SAMPLE_NEGATIVE_CONTROL;
        }
    }
    return (struct control){kind, kind == SAMPLE_POSITIVE_CONTROL ? hints.genotype : NULL};
}
