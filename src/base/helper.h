/*
 * A second thread that does slow work ahead of need. A task touches only its own state and reports
 * nothing: where it has failed, its owner does the work again, and explains the failure.
 */
#ifndef RCMF_BASE_HELPER_H
#define RCMF_BASE_HELPER_H

#include <stdbool.h>

typedef void (*task_function)(void *state);

/* Zeroed, it is not pending. */
struct task {
    task_function run;
    void *state;
    bool is_pending;
    struct task *next;
};

struct helper;

/* NULL if the thread cannot start, or would have no processor of its own. */
struct helper *rcmf_helper_new(void);
/* Finishes the tasks first. */
void rcmf_helper_free(struct helper *helper);

/* Tasks run in the order given. Leave a task's state alone until you have waited for it. */
void rcmf_helper_give(struct helper *helper, struct task *task, task_function run, void *state);
/* Waits for that task, or with NULL for all. Returns at once if `helper` is NULL. */
void rcmf_helper_wait(struct helper *helper, const struct task *task);

#endif
