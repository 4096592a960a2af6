#define _GNU_SOURCE

#include "base/helper.h"

#include "base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>

struct helper {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct task *first; /* stays in the list while it runs */
    bool is_ending;
};

static void *serve(void *state)
{
    struct helper *helper = state;
    (void)pthread_mutex_lock(&helper->lock);
    while (helper->first != NULL || !helper->is_ending) {
        struct task *task = helper->first;
        if (task == NULL) {
            (void)pthread_cond_wait(&helper->changed, &helper->lock);
            continue;
        }
        (void)pthread_mutex_unlock(&helper->lock);
        task->run(task->state);
        (void)pthread_mutex_lock(&helper->lock);
        helper->first = task->next;
        task->is_pending = false;
        (void)pthread_cond_signal(&helper->changed);
    }
    (void)pthread_mutex_unlock(&helper->lock);
    return NULL;
}

/* The host's signals are for its own threads. */
static bool start_without_signals(struct helper *helper)
{
    sigset_t all;
    sigset_t before;
    if (sigfillset(&all) != 0 || pthread_sigmask(SIG_SETMASK, &all, &before) != 0) {
        return false;
    }
    const bool has_started = pthread_create(&helper->thread, NULL, serve, helper) == 0;
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    return has_started;
}

#ifdef __linux__
/* Linux may leave a new thread waiting behind its parent for longer than the tasks take. */
static bool start(struct helper *helper)
{
    cpu_set_t others;
    const int own = sched_getcpu();
    if (own < 0 || sched_getaffinity(0, sizeof others, &others) != 0) {
        return false;
    }
    CPU_CLR((size_t)own, &others);
    if (CPU_COUNT(&others) == 0 || !start_without_signals(helper)) {
        return false;
    }
    (void)pthread_setaffinity_np(helper->thread, sizeof others, &others);
    return true;
}
#else
static bool start(struct helper *helper)
{
    return start_without_signals(helper);
}
#endif

struct helper *rcmf_helper_new(void)
{
    struct helper *helper = rcmf_alloc(sizeof *helper);
    if (helper != NULL && pthread_mutex_init(&helper->lock, NULL) == 0) {
        if (pthread_cond_init(&helper->changed, NULL) == 0) {
            if (start(helper)) {
                return helper;
            }
            (void)pthread_cond_destroy(&helper->changed);
        }
        (void)pthread_mutex_destroy(&helper->lock);
    }
    rcmf_free(helper);
    return NULL;
}

void rcmf_helper_free(struct helper *helper)
{
    if (helper == NULL) {
        return;
    }
    (void)pthread_mutex_lock(&helper->lock);
    helper->is_ending = true;
    (void)pthread_mutex_unlock(&helper->lock);
    (void)pthread_cond_signal(&helper->changed);
    (void)pthread_join(helper->thread, NULL);
    (void)pthread_cond_destroy(&helper->changed);
    (void)pthread_mutex_destroy(&helper->lock);
    rcmf_free(helper);
}

void rcmf_helper_give(struct helper *helper, struct task *task, task_function run, void *state)
{
    *task = (struct task){.run = run, .state = state, .is_pending = true};
    (void)pthread_mutex_lock(&helper->lock);
    struct task **end = &helper->first;
    while (*end != NULL) {
        end = &(*end)->next;
    }
    *end = task;
    (void)pthread_mutex_unlock(&helper->lock);
    (void)pthread_cond_signal(&helper->changed);
}

void rcmf_helper_wait(struct helper *helper, const struct task *task)
{
    if (helper == NULL) {
        return;
    }
    (void)pthread_mutex_lock(&helper->lock);
    while (task == NULL ? helper->first != NULL : task->is_pending) {
        (void)pthread_cond_wait(&helper->changed, &helper->lock);
    }
    (void)pthread_mutex_unlock(&helper->lock);
}
