#include "formats/schema/order.h"

/* The runs that stay are the heaviest subsequence whose ranks never fall. */
void rcmf_order_settle(const struct order *order, bool stays[MOST_RUNS])
{
    size_t weights[MOST_RUNS] = {0};
    size_t previous[MOST_RUNS] = {0};
    size_t best = MOST_RUNS;
    for (size_t i = 0; i < order->run_count; i++) {
        stays[i] = false;
        previous[i] = MOST_RUNS;
        for (size_t j = 0; j < i; j++) {
            if (order->runs[j].rank <= order->runs[i].rank && weights[j] > weights[i]) {
                weights[i] = weights[j];
                previous[i] = j;
            }
        }
        weights[i] += order->runs[i].count;
        best = best == MOST_RUNS || weights[i] > weights[best] ? i : best;
    }
    for (; best != MOST_RUNS; best = previous[best]) {
        stays[best] = true;
    }
}
