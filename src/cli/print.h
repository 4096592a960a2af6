/* Text for people. Whatever the arguments hold, a terminal shows it and does not act on it. */
#ifndef RCMF_CLI_PRINT_H
#define RCMF_CLI_PRINT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* A failed write is kept in `error`, and reported once when the call ends. */
struct printer {
    FILE *stream;
    bool is_terminal;
    bool has_colour;
    int error; /* errno of the first failure, or 0 */
};

enum style {
    STYLE_PLAIN,
    STYLE_STRONG,
    STYLE_FAINT,
    STYLE_GOOD,
    STYLE_NOTE,
    STYLE_WARNING,
    STYLE_ERROR
};

/* Colour is for a terminal, unless NO_COLOR is set or TERM is "dumb". */
struct printer rcmf_cli_printer(FILE *stream);

/* As printf, but controls in the arguments, line ends too, are spelt out. */
void rcmf_cli_print(struct printer *printer, const char *format, ...) PRINTF_LIKE(2);
void rcmf_cli_print_in(struct printer *printer, enum style style, const char *format, ...)
    PRINTF_LIKE(3);
void rcmf_cli_vprint(struct printer *printer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Prints `text`, then spaces up to `width` columns. */
void rcmf_cli_print_padded(struct printer *printer, enum style style, const char *text,
                           size_t width);

/* Prints "1 file" or "2 files". */
void rcmf_cli_print_count(struct printer *printer, size_t count, const char *noun);

/* Writes bytes as they are. */
void rcmf_cli_write(struct printer *printer, const void *data, size_t size);
void rcmf_cli_put(struct printer *printer, const char *text);

/* Whether everything so far has been written. */
bool rcmf_cli_flush(struct printer *printer);

/* A printer into memory. `data` and `size` are up to date after a flush. */
struct buffer {
    struct printer printer;
    char *data;
    size_t size;
};

/* False if there is no memory. */
bool rcmf_cli_open_buffer(struct buffer *buffer);
/* Accepts one that is all zero. */
void rcmf_cli_close_buffer(struct buffer *buffer);

/* Fills lines word by word. The first line already holds `column` columns. */
struct paragraph {
    struct printer *printer;
    size_t indent;
    size_t column;
    bool has_word;
};

enum {
    PAGE_WIDTH = 80
};

/* Starts a word of this width: after a space, or on a new line. The caller prints it. */
void rcmf_cli_make_room(struct paragraph *paragraph, size_t width);

/* Adds our own text, in which "\n" starts a paragraph. */
void rcmf_cli_fill(struct paragraph *paragraph, const char *text);

#endif
