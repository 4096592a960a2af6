/* Decoded text, line by line, with LF, CRLF or CR line ends. */
#ifndef RCMF_BASE_LINES_H
#define RCMF_BASE_LINES_H

#include "base/decoder.h"

/* Starts as {.decoder.source = ...}. */
struct lines {
    struct decoder decoder;
    int64_t number;  /* of the line just given */
    bool terminated; /* it had a line end */

    rcmf_bytes line;
    struct span rest;
    bool after_carriage_return;
};

/* Lends the next line, NUL-terminated and without its end. line->text is NULL after the last. */
RCMF_MUST_CHECK rcmf_status rcmf_lines_next(struct lines *lines, struct span *line,
                                            struct error *error);
void rcmf_lines_release(struct lines *lines);

#endif
