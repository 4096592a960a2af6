#include "base/bytes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *rcmf_bytes_extend(rcmf_bytes *bytes, size_t size)
{
    if (bytes->failed) {
        return NULL;
    }
    if (size >= bytes->capacity - bytes->size) {
        char *data = size >= SIZE_MAX - bytes->size
                         ? NULL
                         : rcmf_grow(bytes->data, &bytes->capacity, bytes->size + size + 1, 1);
        if (data == NULL) {
            bytes->failed = true;
            return NULL;
        }
        bytes->data = data;
    }
    bytes->size += size;
    bytes->data[bytes->size] = '\0';
    return bytes->data + bytes->size - size;
}

void rcmf_bytes_append(rcmf_bytes *bytes, const void *data, size_t size)
{
    char *end = rcmf_bytes_extend(bytes, size);
    if (end != NULL && size > 0) {
        memcpy(end, data, size);
    }
}

void rcmf_bytes_append_string(rcmf_bytes *bytes, const char *text)
{
    rcmf_bytes_append(bytes, text, strlen(text));
}

void rcmf_bytes_append_listed(rcmf_bytes *bytes, const char *text)
{
    if (bytes->size > 0) {
        rcmf_bytes_append_string(bytes, ", ");
    }
    rcmf_bytes_append_string(bytes, text);
}

void rcmf_bytes_printf(rcmf_bytes *bytes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *end = length < 0 ? NULL : rcmf_bytes_extend(bytes, (size_t)length);
    if (end == NULL) {
        bytes->failed = true;
        return;
    }
    va_start(arguments, format);
    (void)vsnprintf(end, (size_t)length + 1, format, arguments);
    va_end(arguments);
}

void rcmf_bytes_truncate(rcmf_bytes *bytes, size_t size)
{
    if (size < bytes->size) {
        bytes->size = size;
        bytes->data[size] = '\0';
    }
}

const char *rcmf_bytes_text(const rcmf_bytes *bytes)
{
    return bytes->data == NULL ? "" : bytes->data;
}

rcmf_status rcmf_bytes_status(const rcmf_bytes *bytes)
{
    return bytes->failed ? RCMF_NO_MEMORY : RCMF_OK;
}

rcmf_status rcmf_bytes_hand_over(rcmf_bytes *bytes, rcmf_bytes **handle)
{
    *handle = bytes->failed ? NULL : rcmf_alloc(sizeof **handle);
    if (*handle == NULL) {
        rcmf_bytes_release(bytes);
        return RCMF_NO_MEMORY;
    }
    **handle = *bytes;
    *bytes = (rcmf_bytes){0};
    return RCMF_OK;
}

void rcmf_bytes_release(rcmf_bytes *bytes)
{
    rcmf_free(bytes->data);
    *bytes = (rcmf_bytes){0};
}

const unsigned char *rcmf_bytes_data(const rcmf_bytes *bytes)
{
    return (const unsigned char *)rcmf_bytes_text(bytes);
}

size_t rcmf_bytes_size(const rcmf_bytes *bytes)
{
    return bytes->size;
}

void rcmf_bytes_free(rcmf_bytes *bytes)
{
    if (bytes != NULL) {
        rcmf_bytes_release(bytes);
        rcmf_free(bytes);
    }
}

rcmf_status rcmf_strings_add(rcmf_strings *strings, const char *text)
{
    const char **items =
        rcmf_grow(strings->items, &strings->capacity, strings->count + 1, sizeof *items);
    if (items == NULL) {
        return RCMF_NO_MEMORY;
    }
    strings->items = items;
    items[strings->count] = rcmf_arena_string(&strings->arena, text);
    if (items[strings->count] == NULL) {
        return RCMF_NO_MEMORY;
    }
    strings->count++;
    return RCMF_OK;
}

static int compare_strings(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

void rcmf_strings_sort(rcmf_strings *strings)
{
    if (strings->count > 1) {
        qsort(strings->items, strings->count, sizeof *strings->items, compare_strings);
    }
}

void rcmf_strings_release(rcmf_strings *strings)
{
    rcmf_free(strings->items);
    rcmf_arena_release(&strings->arena);
    *strings = (rcmf_strings){0};
}

size_t rcmf_strings_count(const rcmf_strings *strings)
{
    return strings->count;
}

const char *rcmf_strings_get(const rcmf_strings *strings, size_t index)
{
    return index < strings->count ? strings->items[index] : NULL;
}

void rcmf_strings_free(rcmf_strings *strings)
{
    if (strings != NULL) {
        rcmf_strings_release(strings);
        rcmf_free(strings);
    }
}
