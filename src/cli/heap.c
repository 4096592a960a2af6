#include "cli/heap.h"

#include <stdlib.h>
#include <sys/mman.h>

#if defined(__GLIBC__) && defined(MADV_POPULATE_WRITE)
#include <malloc.h>
#include <unistd.h>

enum {
    PREPARED_BYTES = 1024 * 1024
};

/* Only speed depends on it, so a failure of any step is harmless. */
void rcmf_cli_prepare_heap(void)
{
    const long page = sysconf(_SC_PAGESIZE);
    if (page > 0 && mallopt(M_TOP_PAD, 2 * PREPARED_BYTES) == 1 &&
        mallopt(M_MMAP_THRESHOLD, 2 * PREPARED_BYTES) == 1) {
        void *block = aligned_alloc((size_t)page, PREPARED_BYTES);
        if (block != NULL) {
            (void)madvise(block, PREPARED_BYTES, MADV_POPULATE_WRITE);
        }
        free(block);
    }
}
#else
void rcmf_cli_prepare_heap(void)
{
}
#endif
