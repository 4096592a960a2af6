/* A growing buffer, and a list of strings. Both start zeroed. */
#ifndef RCMF_BASE_BYTES_H
#define RCMF_BASE_BYTES_H

#include "base/error.h"
#include "base/memory.h"

/* After a failed append, later ones do nothing: check rcmf_bytes_status once, at the end. */
struct rcmf_bytes {
    char *data; /* NUL-terminated; NULL until the first append */
    size_t size;
    size_t capacity;
    bool failed;
};

void rcmf_bytes_append(rcmf_bytes *bytes, const void *data, size_t size);
void rcmf_bytes_append_string(rcmf_bytes *bytes, const char *text);
void rcmf_bytes_printf(rcmf_bytes *bytes, const char *format, ...) PRINTF_LIKE(2, 3);
/* Appends ", " unless the buffer is empty, then the text. */
void rcmf_bytes_append_listed(rcmf_bytes *bytes, const char *text);
/* Adds `size` bytes for the caller to fill, or returns NULL. */
char *rcmf_bytes_extend(rcmf_bytes *bytes, size_t size);
void rcmf_bytes_truncate(rcmf_bytes *bytes, size_t size);
/* The content as a string; never NULL. */
const char *rcmf_bytes_text(const rcmf_bytes *bytes);
RCMF_MUST_CHECK rcmf_status rcmf_bytes_status(const rcmf_bytes *bytes);
/* Moves the content to a new handle. The buffer is left empty, also on failure. */
RCMF_MUST_CHECK rcmf_status rcmf_bytes_hand_over(rcmf_bytes *bytes, rcmf_bytes **handle);
void rcmf_bytes_release(rcmf_bytes *bytes);

struct rcmf_strings {
    const char **items;
    size_t count;
    size_t capacity;
    struct arena arena;
};

/* Appends a copy. */
RCMF_MUST_CHECK rcmf_status rcmf_strings_add(rcmf_strings *strings, const char *text);
void rcmf_strings_sort(rcmf_strings *strings);
void rcmf_strings_release(rcmf_strings *strings);

#endif
