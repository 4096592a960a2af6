/* Traditional ANSI/NIST-ITL transactions, their e-mail wrapper, and the collection form. */
#include "fuzz.h"

#include <stdlib.h>
#include <string.h>

enum {
    RECORD_END = 0x1C
};

/* Rewrites the digits after a record's first colon, and returns whether they changed. */
static bool mend_length(char *record, size_t length)
{
    char *colon = memchr(record, ':', length);
    bool has_changed = false;
    for (size_t i = colon == NULL ? 0 : strspn(colon + 1, "0123456789"); i > 0; i--, length /= 10) {
        const char digit = (char)('0' + length % 10);
        has_changed |= colon[i] != digit;
        colon[i] = digit;
    }
    return has_changed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct file_harness harness = {.formats = {"ansi-nist", "mchs-dna-form"},
                                          .site = "convert: {omit_unmapped: true}\n"
                                                  "livescan: {profile: mchs}\n"};
    if (fuzz_file(&harness, data, size)) {
        return 0;
    }
    /* Most mutations spoil a record's length, and would never reach the checks of its fields. */
    char *copy = copy_text(data, size);
    bool has_changed = false;
    for (char *at = copy, *end = NULL;
         (end = memchr(at, RECORD_END, size - (size_t)(at - copy))) != NULL; at = end + 1) {
        has_changed |= mend_length(at, (size_t)(end + 1 - at));
    }
    if (has_changed) {
        (void)fuzz_file(&harness, (const uint8_t *)copy, size);
    }
    free(copy);
    return 0;
}
