#include "base/process.h"

#include "base/text.h"

#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

bool rcmf_harden_process(void)
{
    const struct rlimit none = {0, 0};
    bool done = setrlimit(RLIMIT_CORE, &none) == 0;
#ifdef __linux__
    /* The limit does not bind a core pattern that is a pipe, as systemd's is. */
    done = prctl(PR_SET_DUMPABLE, 0UL, 0UL, 0UL, 0UL) == 0 && done;
#endif
    return done;
}

void rcmf_os_account_name(char name[ACCOUNT_NAME_SIZE])
{
    const uid_t user = geteuid();
    struct passwd entry;
    struct passwd *found = NULL;
    char strings[4096];
    if (getpwuid_r(user, &entry, strings, sizeof strings, &found) == 0 && found != NULL &&
        strlen(found->pw_name) < ACCOUNT_NAME_SIZE && !rcmf_is_blank(found->pw_name) &&
        rcmf_is_printable(found->pw_name)) {
        (void)snprintf(name, ACCOUNT_NAME_SIZE, "%s", found->pw_name);
    } else {
        (void)snprintf(name, ACCOUNT_NAME_SIZE, "uid %lu", (unsigned long)user);
    }
}
