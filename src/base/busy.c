#define _GNU_SOURCE

#include "base/busy.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#ifdef __linux__
#include <linux/magic.h>
#include <sys/vfs.h>

/* A share refuses a lease whenever its server has not granted one, writer or not. */
static bool is_local(int descriptor)
{
    struct statfs system;
    if (fstatfs(descriptor, &system) != 0) {
        return false;
    }
    const unsigned long type = (unsigned long)system.f_type;
    return type == EXT4_SUPER_MAGIC || type == XFS_SUPER_MAGIC || type == BTRFS_SUPER_MAGIC ||
           type == F2FS_SUPER_MAGIC || type == TMPFS_MAGIC || type == OVERLAYFS_SUPER_MAGIC;
}

bool rcmf_os_has_writer(const char *path)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        return false;
    }
    /* A read lease is refused while there is a writer. SIGURG is harmless if one comes meanwhile.
     */
    const bool has_writer = is_local(descriptor) && fcntl(descriptor, F_SETSIG, SIGURG) == 0 &&
                            fcntl(descriptor, F_SETLEASE, F_RDLCK) != 0 && errno == EAGAIN;
    (void)close(descriptor);
    return has_writer;
}
#else
bool rcmf_os_has_writer(const char *path)
{
    (void)path;
    return false;
}
#endif
