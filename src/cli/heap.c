#include "cli/heap.h"

#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Only speed and peak memory depend on it, so a failure is harmless. */
void rcmf_cli_tune_heap(void)
{
#ifdef __GLIBC__
    const int step = 2 * 1024 * 1024;
    (void)mallopt(M_TOP_PAD, step);
    (void)mallopt(M_MMAP_THRESHOLD, step);
#endif
}
