#include "cli/nearest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST = 63,
    SHORTEST_PREFIX = 3
};

static bool alike(char left, char right)
{
    return tolower((unsigned char)left) == tolower((unsigned char)right);
}

static size_t lesser(size_t left, size_t right)
{
    return left < right ? left : right;
}

/* Insertions, deletions, changes and swaps of neighbours. */
static size_t count_edits(const char *word, size_t rows, const char *name, size_t columns)
{
    size_t edits[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            edits[i][j] = lesser(lesser(edits[i - 1][j], edits[i][j - 1]) + 1,
                                 edits[i - 1][j - 1] + !alike(word[i - 1], name[j - 1]));
            if (i > 1 && j > 1 && alike(word[i - 1], name[j - 2]) &&
                alike(word[i - 2], name[j - 1])) {
                edits[i][j] = lesser(edits[i][j], edits[i - 2][j - 2] + 1);
            }
        }
    }
    return edits[rows][columns];
}

void rcmf_cli_consider(struct nearest *nearest, const char *name)
{
    const size_t size = strlen(name);
    if (size > LONGEST || nearest->size > LONGEST) {
        return;
    }
    const size_t distance = count_edits(nearest->word, nearest->size, name, size);
    const size_t shared = lesser(size, nearest->size);
    const bool is_prefix =
        shared >= SHORTEST_PREFIX && strncasecmp(name, nearest->word, shared) == 0;
    if ((is_prefix || distance <= (size + 1) / 3) &&
        (nearest->best == NULL || distance < nearest->distance)) {
        nearest->best = name;
        nearest->distance = distance;
    }
}
