#include "base/error.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void rcmf_format_message(char message[MESSAGE_SIZE], const char *format, va_list arguments)
{
    const int length = vsnprintf(message, MESSAGE_SIZE, format, arguments);
    if (length < 0) {
        message[0] = '\0';
    } else if (length >= MESSAGE_SIZE) {
        size_t end = MESSAGE_SIZE - sizeof "...";
        while (end > 0 && ((unsigned char)message[end] & 0xC0) == 0x80) {
            end--;
        }
        memcpy(message + end, "...", sizeof "...");
    }
}

void rcmf_error_set(struct error *error, enum cause cause, int64_t line, const char *format, ...)
{
    struct error made = {.cause = cause, .line = line};
    va_list arguments;
    va_start(arguments, format);
    rcmf_format_message(made.message, format, arguments);
    va_end(arguments);
    *error = made;
}

void rcmf_error_set_system(struct error *error, int number, const char *format, ...)
{
    char action[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    rcmf_format_message(action, format, arguments);
    va_end(arguments);

    char reason[128];
    if (strerror_r(number, reason, sizeof reason) != 0) {
        (void)snprintf(reason, sizeof reason, "system error %d", number);
    }
    rcmf_error_set(error, CAUSE_OTHER, 0, "%s: %s", action, reason);
    error->system_error = number;
}

void rcmf_error_locate(struct error *error, const char *file)
{
    if (error->line > 0) {
        rcmf_error_set(error, error->cause, error->line, "%s:%" PRId64 ": %s", file, error->line,
                       error->message);
    } else {
        rcmf_error_set(error, error->cause, 0, "%s: %s", file, error->message);
    }
}
