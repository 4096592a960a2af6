/* Which specimens have been exported, by keyed digest. */
#ifndef RCMF_STORE_LEDGER_H
#define RCMF_STORE_LEDGER_H

#include "store/store.h"

RCMF_MUST_CHECK rcmf_status rcmf_ledger_add(rcmf_store *store, const struct ledger_entry *entry,
                                            uint64_t message);

#endif
