/*
 * Most of libFuzzer's own mutations break a file's syntax. These keep it, and so reach the checks
 * behind the parser: they change one value, or copy or remove whole lines.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);

static const char value_ends[] = "<>\",\t\r\n\x1C\x1D\x1E\x1F";
static const char line_ends[] = "\n\x1D";

struct range {
    size_t start;
    size_t end;
};

static size_t below(unsigned *seed, size_t bound)
{
    return (size_t)rand_r(seed) % bound;
}

static struct range pick(const uint8_t *data, size_t size, const char *ends, unsigned *seed)
{
    const size_t at = below(seed, size);
    struct range range = {at, at};
    while (range.start > 0 && strchr(ends, data[range.start - 1]) == NULL) {
        range.start--;
    }
    while (range.end < size && strchr(ends, data[range.end]) == NULL) {
        range.end++;
    }
    return range;
}

/* Passes over XML's tags and indents, which are most of such a file. */
static struct range pick_value(const uint8_t *data, size_t size, unsigned *seed)
{
    struct range range = pick(data, size, value_ends, seed);
    for (int i = 0; i < 20 && range.start > 0 && range.end < size &&
                    (data[range.start - 1] == '<' || data[range.start] == ' ');
         i++) {
        range = pick(data, size, value_ends, seed);
    }
    const uint8_t *colon = memchr(data + range.start, ':', range.end - range.start);
    if (colon != NULL && below(seed, 4) > 0) {
        range.start = (size_t)(colon + 1 - data);
        range.start += range.start < range.end && data[range.start] == ' ';
    }
    return range;
}

static struct range pick_lines(const uint8_t *data, size_t size, unsigned *seed)
{
    struct range range = pick(data, size, line_ends, seed);
    size_t more = below(seed, 2) * below(seed, 12);
    while (range.end < size && (strchr(line_ends, data[range.end++]) == NULL || more-- > 0)) {
    }
    return range;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    const size_t kind = below(&seed, 10);
    if (size == 0 || kind < 2) {
        return LLVMFuzzerMutate(data, size, capacity);
    }
    const int takes_lines = kind >= 8;
    struct range to = takes_lines ? pick_lines(data, size, &seed) : pick_value(data, size, &seed);
    struct range from = to;
    if (kind == 2 || kind == 8) {
        from.end = from.start;
    } else if (kind == 3) {
        from = pick_value(data, size, &seed);
    } else if (kind == 9) {
        to.end = to.start;
        from = below(&seed, 2) == 0 ? from : pick_lines(data, size, &seed);
    }
    uint8_t piece[1024];
    size_t length = from.end - from.start;
    if (length > sizeof piece) {
        return LLVMFuzzerMutate(data, size, capacity);
    }
    memcpy(piece, data + from.start, length);
    if (kind >= 4 && !takes_lines) {
        /* From nothing, it mostly makes a word of the dictionary. */
        length = LLVMFuzzerMutate(piece, kind < 6 ? 0 : length, sizeof piece);
    }
    const size_t result = size - (to.end - to.start) + length;
    if (result > capacity) {
        return LLVMFuzzerMutate(data, size, capacity);
    }
    memmove(data + to.start + length, data + to.end, size - to.end);
    memcpy(data + to.start, piece, length);
    return result;
}
