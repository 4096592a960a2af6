/* Removes the items whose time has come, without letting that settle a dispute. */
#include "export/watch/watch.h"

#include <inttypes.h>

static bool is_in_dispute(const rcmf_item *item)
{
    return rcmf_equal(item->reason, rcmf_rule_at(RULE_BOOKING_CONFLICT)->id) ||
           rcmf_equal(item->reason, rcmf_rule_at(RULE_PERSON_DIFFERS)->id) ||
           rcmf_equal(item->reason, rcmf_rule_at(RULE_RUNS_DIFFER)->id);
}

/*
 * Of two bookings or runs that disagree, the older expires first, and the other would go out though
 * nobody chose it. The next match gives a dispute that still has both sides its own reason back.
 */
static rcmf_status keep_disputed_held(rcmf_store *store, struct item_list *left)
{
    TRY(rcmf_waiting_list(store, ITEMS_CLOSED, left));
    for (size_t i = 0; i < left->count; i++) {
        const rcmf_item *item = &left->items[i];
        if (item->kind == RCMF_ITEM_SAMPLE && is_in_dispute(item)) {
            TRY(rcmf_waiting_set_state(store, item->id, RCMF_ITEM_HELD,
                                       rcmf_rule_at(RULE_HOLD_STANDS)->id));
        }
    }
    return RCMF_OK;
}

static rcmf_status expire(const rcmf_watch *watch, struct item_list *expired,
                          struct item_list *left)
{
    TRY(rcmf_waiting_expire(watch->store, watch->operator_id, expired));
    for (size_t i = 0; i < expired->count; i++) {
        /* One side of a dispute over a specimen ID may never have had calls, and only waited. */
        if (expired->items[i].kind != RCMF_ITEM_REFUSED) {
            return keep_disputed_held(watch->store, left);
        }
    }
    return RCMF_OK;
}

rcmf_status rcmf_watch_expire(rcmf_watch *watch)
{
    struct item_list expired = {0};
    struct item_list left = {0};
    TRY(rcmf_store_begin(watch->store, STORE_WRITE));
    const rcmf_status status = rcmf_store_end(watch->store, expire(watch, &expired, &left));
    watch->has_expired = expired.count > 0;
    for (size_t i = 0; status == RCMF_OK && i < expired.count; i++) {
        rcmf_watch_log(watch, RCMF_WARNING, "item %" PRIu64 " expired without being exported",
                       expired.items[i].id);
    }
    rcmf_item_list_release(&expired);
    rcmf_item_list_release(&left);
    return status;
}
