/* Finds the fewest children that must move for a sequence to be in order. */
#ifndef RCMF_FORMATS_SCHEMA_ORDER_H
#define RCMF_FORMATS_SCHEMA_ORDER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MOST_RUNS = 64
};

/* Neighbouring children of one kind. */
struct run {
    size_t rank; /* the kind's place in the sequence */
    size_t count;
    int64_t line;
};

struct order {
    size_t run_count;
    bool is_broken;
    struct run runs[MOST_RUNS];
};

/* Past MOST_RUNS the order is long since broken, and no more is noted. */
static inline void rcmf_order_note(struct order *order, size_t rank, int64_t line)
{
    struct run *last = order->run_count == 0 ? NULL : &order->runs[order->run_count - 1];
    if (last != NULL && last->rank == rank) {
        last->count++;
    } else if (order->run_count < MOST_RUNS) {
        order->is_broken |= last != NULL && last->rank > rank;
        order->runs[order->run_count++] = (struct run){rank, 1, line};
    }
}

/* Marks the runs that can stay where they are. */
void rcmf_order_settle(const struct order *order, bool stays[MOST_RUNS]);

#endif
