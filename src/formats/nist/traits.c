#include "formats/nist/traits.h"

#include <stdio.h>

enum {
    FIELD_NAME = 18,
    FIELD_BIRTH = 22
};

/* FNV-1a, cut to 63 bits. Waiting items hold the result, so it must not change. */
uint64_t rcmf_trait_digest(const char *text)
{
    char folded[FOLDED_SIZE];
    rcmf_fold_name(text, folded);
    uint64_t state = UINT64_C(14695981039346656037);
    for (const char *at = folded; *at != '\0'; at++) {
        state = (state ^ (unsigned char)*at) * UINT64_C(1099511628211);
    }
    return *folded == '\0' ? 0 : state >> 1 | 1;
}

void rcmf_nist_take_traits(const struct nist_record *person, rcmf_booking *booking)
{
    /* MCHS has the last and first names as two items, and the FBI has them in one. */
    char name[FOLDED_SIZE];
    (void)snprintf(name, sizeof name, "%.60s%.35s", rcmf_nist_value(person, FIELD_NAME, 1),
                   rcmf_nist_value(person, FIELD_NAME, 2));
    booking->traits[TRAIT_NAME] = rcmf_trait_digest(name);
    booking->traits[TRAIT_BIRTH] = rcmf_trait_digest(rcmf_nist_value(person, FIELD_BIRTH, 1));
}

void rcmf_nist_doubt_subject(struct document *document, rcmf_booking *booking,
                             struct nist_spot spot)
{
    char tag[NIST_TAG_SIZE];
    const struct place place = rcmf_nist_place(spot, tag);
    rcmf_remark(document, &booking->remarks, RULE_LIVESCAN_SUBJECT, &place,
                "the subject line and the body may be of two bookings, so export holds the "
                "specimen for review");
}
