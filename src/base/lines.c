#include "base/lines.h"

#include "base/limits.h"

#include <string.h>

static void advance(struct lines *lines, size_t size)
{
    lines->rest.text += size;
    lines->rest.size -= size;
}

/* Moves text from the current piece to the line, up to a line end. */
static void take(struct lines *lines)
{
    if (lines->after_carriage_return && lines->rest.text[0] == '\n') {
        advance(lines, 1);
    }
    lines->after_carriage_return = false;
    const size_t size = strcspn(lines->rest.text, "\r\n");
    rcmf_bytes_append(&lines->line, lines->rest.text, size);
    advance(lines, size);
    if (lines->rest.size > 0) {
        lines->terminated = true;
        lines->after_carriage_return = lines->rest.text[0] == '\r';
        advance(lines, 1);
    }
}

rcmf_status rcmf_lines_next(struct lines *lines, struct span *line, struct error *error)
{
    *line = (struct span){NULL, 0};
    const bool was_terminated = lines->terminated;
    rcmf_bytes_truncate(&lines->line, 0);
    lines->terminated = false;
    while (!lines->terminated) {
        if (lines->rest.size == 0) {
            TRY(rcmf_decoder_next(&lines->decoder, &lines->rest, error));
        }
        if (lines->rest.size == 0) {
            break;
        }
        take(lines);
        TRY(rcmf_bytes_status(&lines->line));
        if (lines->line.size > LIMIT_LINE_BYTES) {
            return FAIL_INPUT(error, CAUSE_LIMIT, lines->number + 1,
                              "the line is longer than the limit of %d MiB; check that this is "
                              "the right file",
                              LIMIT_LINE_BYTES / MIB);
        }
    }
    /* DOS programs end a file with Ctrl-Z. */
    const bool is_end_mark = lines->line.size == 1 && lines->line.data[0] == '\x1A';
    if (lines->terminated || (lines->line.size > 0 && !is_end_mark)) {
        lines->number++;
        *line = (struct span){rcmf_bytes_text(&lines->line), lines->line.size};
    } else {
        lines->terminated = was_terminated;
    }
    return RCMF_OK;
}

void rcmf_lines_release(struct lines *lines)
{
    rcmf_decoder_release(&lines->decoder);
    rcmf_bytes_release(&lines->line);
}
