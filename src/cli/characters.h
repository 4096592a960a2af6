/* Walks untrusted text, which need not be UTF-8, one character at a time. */
#ifndef RCMF_CLI_CHARACTERS_H
#define RCMF_CLI_CHARACTERS_H

#include <stddef.h>
#include <stdint.h>

enum character_kind {
    CHARACTER_PLAIN,
    CHARACTER_HIDDEN, /* a control, or one that is invisible or reorders its neighbours */
    CHARACTER_INVALID /* a byte that is not UTF-8; `code` is the byte */
};

struct character {
    enum character_kind kind;
    uint32_t code;
    size_t size; /* in bytes */
};

enum {
    SPELLING_SIZE = 12
};

/* The character at `text`, which is not the closing NUL. */
struct character rcmf_cli_character(const char *text);

/* What stands for that character in a report: itself if it is plain, else "\x1B" or "<U+202E>". */
struct character rcmf_cli_spell(const char *text, char spelling[SPELLING_SIZE]);

/* The columns that the spelt text takes on a terminal. */
size_t rcmf_cli_width(const char *text);

#endif
