/* Whether a file is still being written. */
#ifndef RCMF_BASE_BUSY_H
#define RCMF_BASE_BUSY_H

#include <stdbool.h>

/*
 * True only if the system shows a writer. It cannot on other systems than Linux, on most shares, or
 * for another user's file.
 */
bool rcmf_os_has_writer(const char *path);

#endif
