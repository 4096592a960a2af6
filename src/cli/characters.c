#include "cli/characters.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* Each list of ranges is in order, and ends with {0}. */
struct range {
    uint32_t first;
    uint32_t last;
};

static const struct range hidden[] = {{0x01, 0x1F},     {0x7F, 0x9F},       {0xAD, 0xAD},
                                      {0x61C, 0x61C},   {0x180E, 0x180E},   {0x200B, 0x200F},
                                      {0x2028, 0x202E}, {0x2060, 0x206F},   {0xFEFF, 0xFEFF},
                                      {0xFFF9, 0xFFFB}, {0xE0000, 0xE007F}, {0}};
static const struct range combining[] = {{0x300, 0x36F}, {0xFE00, 0xFE0F}, {0}};
static const struct range wide[] = {
    {0x1100, 0x115F}, {0x2E80, 0xA4CF},   {0xAC00, 0xD7A3},   {0xF900, 0xFAFF},
    {0xFF00, 0xFF60}, {0x1F300, 0x1FAFF}, {0x20000, 0x3FFFD}, {0}};

static bool is_in(const struct range *ranges, uint32_t code)
{
    for (; ranges->last != 0 && ranges->first <= code; ranges++) {
        if (code <= ranges->last) {
            return true;
        }
    }
    return false;
}

struct character rcmf_cli_character(const char *text)
{
    static const uint32_t least_of_size[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    const struct character invalid = {CHARACTER_INVALID, bytes[0], 1};
    if ((bytes[0] >= 0x80 && bytes[0] < 0xC0) || bytes[0] > 0xF4) {
        return invalid;
    }
    const size_t size = bytes[0] < 0x80 ? 1 : bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t code = size == 1 ? bytes[0] : bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return invalid;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < least_of_size[size] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
        return invalid;
    }
    return (struct character){is_in(hidden, code) ? CHARACTER_HIDDEN : CHARACTER_PLAIN, code, size};
}

struct character rcmf_cli_spell(const char *text, char spelling[SPELLING_SIZE])
{
    const struct character character = rcmf_cli_character(text);
    if (character.kind == CHARACTER_PLAIN) {
        memcpy(spelling, text, character.size);
        spelling[character.size] = '\0';
    } else if (character.size == 1) {
        (void)snprintf(spelling, SPELLING_SIZE, "\\x%02" PRIX32, character.code);
    } else {
        (void)snprintf(spelling, SPELLING_SIZE, "<U+%04" PRIX32 ">", character.code);
    }
    return character;
}

size_t rcmf_cli_width(const char *text)
{
    size_t width = 0;
    while (*text != '\0') {
        char spelling[SPELLING_SIZE];
        const struct character character = rcmf_cli_spell(text, spelling);
        if (character.kind != CHARACTER_PLAIN) {
            width += strlen(spelling);
        } else if (!is_in(combining, character.code)) {
            width += is_in(wide, character.code) ? 2 : 1;
        }
        text += character.size;
    }
    return width;
}
