#include "cli/print.h"

#include "cli/characters.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    USUAL_TEXT_SIZE = 1024
};

struct printer rcmf_cli_printer(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    const bool is_terminal =
        isatty(fileno(stream)) == 1 && (terminal == NULL || strcmp(terminal, "dumb") != 0);
    return (struct printer){stream, is_terminal,
                            is_terminal && (no_colour == NULL || no_colour[0] == '\0')};
}

static void note_failure(struct printer *printer)
{
    if (printer->error == 0) {
        printer->error = errno != 0 ? errno : EIO;
    }
}

void rcmf_cli_write(struct printer *printer, const void *data, size_t size)
{
    if (printer->error == 0 && size > 0 && fwrite(data, 1, size, printer->stream) != size) {
        note_failure(printer);
    }
}

void rcmf_cli_put(struct printer *printer, const char *text)
{
    rcmf_cli_write(printer, text, strlen(text));
}

bool rcmf_cli_flush(struct printer *printer)
{
    if (fflush(printer->stream) != 0 || ferror(printer->stream)) {
        note_failure(printer);
    }
    return printer->error == 0;
}

bool rcmf_cli_open_buffer(struct buffer *buffer)
{
    *buffer = (struct buffer){0};
    buffer->printer.stream = open_memstream(&buffer->data, &buffer->size);
    return buffer->printer.stream != NULL;
}

void rcmf_cli_close_buffer(struct buffer *buffer)
{
    if (buffer->printer.stream != NULL) {
        (void)fclose(buffer->printer.stream);
    }
    free(buffer->data);
    *buffer = (struct buffer){0};
}

static size_t count_line_ends(const char *text)
{
    size_t count = 0;
    for (; *text != '\0'; text++) {
        count += *text == '\n';
    }
    return count;
}

/* If an argument brought a line end, only one that closes the format stays a line end. */
static void put_spelt(struct printer *printer, const char *text, const char *format)
{
    const size_t own = count_line_ends(format);
    const bool are_all_own = count_line_ends(text) == own;
    const bool is_last_own = own > 0 && format[strlen(format) - 1] == '\n';
    const char *pending = text;
    while (*text != '\0') {
        char spelling[SPELLING_SIZE];
        const struct character character = rcmf_cli_spell(text, spelling);
        const bool is_own = *text == '\n' && (are_all_own || (is_last_own && text[1] == '\0'));
        if (character.kind != CHARACTER_PLAIN && !is_own) {
            rcmf_cli_write(printer, pending, (size_t)(text - pending));
            rcmf_cli_put(printer, spelling);
            pending = text + character.size;
        }
        text += character.size;
    }
    rcmf_cli_put(printer, pending);
}

void rcmf_cli_vprint(struct printer *printer, const char *format, va_list arguments)
{
    char usual[USUAL_TEXT_SIZE];
    va_list again;
    va_copy(again, arguments);
    const int size = vsnprintf(usual, sizeof usual, format, arguments);
    char *large = size >= USUAL_TEXT_SIZE ? malloc((size_t)size + 1) : NULL;
    if (size >= 0 && size < USUAL_TEXT_SIZE) {
        put_spelt(printer, usual, format);
    } else if (large != NULL && vsnprintf(large, (size_t)size + 1, format, again) == size) {
        put_spelt(printer, large, format);
    } else {
        note_failure(printer);
    }
    free(large);
    va_end(again);
}

void rcmf_cli_print(struct printer *printer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    rcmf_cli_vprint(printer, format, arguments);
    va_end(arguments);
}

void rcmf_cli_print_in(struct printer *printer, enum style style, const char *format, ...)
{
    static const char *const codes[] = {
        [STYLE_STRONG] = "\033[1m",  [STYLE_FAINT] = "\033[2m",      [STYLE_GOOD] = "\033[1;32m",
        [STYLE_NOTE] = "\033[1;36m", [STYLE_WARNING] = "\033[1;33m", [STYLE_ERROR] = "\033[1;31m"};
    const bool is_styled = printer->has_colour && style != STYLE_PLAIN;
    rcmf_cli_put(printer, is_styled ? codes[style] : "");
    va_list arguments;
    va_start(arguments, format);
    rcmf_cli_vprint(printer, format, arguments);
    va_end(arguments);
    rcmf_cli_put(printer, is_styled ? "\033[0m" : "");
}

static void put_spaces(struct printer *printer, size_t count)
{
    rcmf_cli_print(printer, "%*s", (int)count, "");
}

void rcmf_cli_print_padded(struct printer *printer, enum style style, const char *text,
                           size_t width)
{
    const size_t taken = rcmf_cli_width(text);
    rcmf_cli_print_in(printer, style, "%s", text);
    put_spaces(printer, taken < width ? width - taken : 0);
}

void rcmf_cli_print_count(struct printer *printer, size_t count, const char *noun)
{
    rcmf_cli_print(printer, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

static void break_line(struct paragraph *paragraph)
{
    rcmf_cli_put(paragraph->printer, "\n");
    paragraph->column = 0;
    paragraph->has_word = false;
}

void rcmf_cli_make_room(struct paragraph *paragraph, size_t width)
{
    if (paragraph->has_word ? paragraph->column + 1 + width > PAGE_WIDTH
                            : paragraph->column > paragraph->indent) {
        break_line(paragraph);
    }
    const size_t spaces = paragraph->has_word ? 1 : paragraph->indent - paragraph->column;
    put_spaces(paragraph->printer, spaces);
    paragraph->column += spaces + width;
    paragraph->has_word = true;
}

void rcmf_cli_fill(struct paragraph *paragraph, const char *text)
{
    while (*text != '\0') {
        const size_t size = strcspn(text, " \n");
        if (size > 0) {
            rcmf_cli_make_room(paragraph, size);
            rcmf_cli_write(paragraph->printer, text, size);
        } else if (*text == '\n' && paragraph->has_word) {
            break_line(paragraph);
            break_line(paragraph);
        }
        text += size > 0 ? size : 1;
    }
}
