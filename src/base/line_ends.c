#include "base/line_ends.h"

#include <string.h>

enum {
    BLOCK_SIZE = 256 /* a fixed count lets the compiler use vector instructions */
};

/* XML starts with an ASCII character, so UTF-16 shows in the first two bytes. */
static void start(struct line_ends *ends, struct span head)
{
    const bool is_little = head.size >= 2 && (head.text[0] == '\xFF' || head.text[1] == '\0');
    const bool is_big = head.size >= 2 && (head.text[0] == '\xFE' || head.text[0] == '\0');
    ends->width = is_little || is_big ? 2 : 1;
    ends->low = is_big;
    ends->rewrites = ends->width == 1 && memchr(head.text, '\n', head.size) == NULL &&
                     memchr(head.text, '\r', head.size) != NULL;
}

/* Looks at each byte of a block, and the one before it. */
static bool block_has_bare(const char *block)
{
    unsigned char bare = 0;
    for (int i = 0; i < BLOCK_SIZE; i++) {
        bare |= (unsigned char)((block[i - 1] == '\r') ^ (block[i] == '\n'));
    }
    return bare != 0;
}

static void watch(struct line_ends *ends, struct span piece)
{
    size_t at = 0;
    while (!ends->has_bare && at + ends->width <= piece.size) {
        if (ends->width == 1 && at > 0 && piece.size - at >= BLOCK_SIZE) {
            ends->has_bare = block_has_bare(piece.text + at);
            at += BLOCK_SIZE;
            ends->after_return = piece.text[at - 1] == '\r';
        } else {
            const bool is_narrow = ends->width == 1 || piece.text[at + 1 - ends->low] == '\0';
            const char c = piece.text[at + ends->low];
            ends->has_bare = ends->after_return != (is_narrow && c == '\n');
            ends->after_return = is_narrow && c == '\r';
            at += ends->width;
        }
    }
}

static rcmf_status rewrite(struct line_ends *ends, struct span *piece)
{
    rcmf_bytes_truncate(&ends->rewritten, 0);
    char *out = rcmf_bytes_extend(&ends->rewritten, piece->size);
    if (out == NULL) {
        return RCMF_NO_MEMORY;
    }
    size_t size = 0;
    for (size_t i = 0; i < piece->size; i++) {
        const char c = piece->text[i];
        ends->has_bare |= ends->after_return != (c == '\n');
        if (c != '\n' || !ends->after_return) {
            out[size++] = (char)(c == '\r' ? '\n' : c);
        }
        ends->after_return = c == '\r';
    }
    *piece = (struct span){out, size};
    return RCMF_OK;
}

rcmf_status rcmf_line_ends_pass(struct line_ends *ends, struct span *piece)
{
    if (piece->size == 0) {
        return RCMF_OK;
    }
    if (ends->width == 0) {
        start(ends, *piece);
    }
    if (ends->rewrites) {
        return rewrite(ends, piece);
    }
    watch(ends, *piece);
    return RCMF_OK;
}

void rcmf_line_ends_release(struct line_ends *ends)
{
    rcmf_bytes_release(&ends->rewritten);
}
