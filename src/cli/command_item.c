#include "cli/store.h"

static rcmf_status fetch(struct call *call, const struct site_store *site)
{
    uint64_t id = 0;
    rcmf_bytes *bytes = NULL;
    TRY(rcmf_cli_id(call, "ITEM", call->operands[0], &id));
    TRY(rcmf_store_open_item(site->store, id, site->operator_id, &bytes));
    const rcmf_status status = rcmf_cli_save(call, rcmf_bytes_data(bytes), rcmf_bytes_size(bytes));
    rcmf_bytes_free(bytes);
    return status;
}

static rcmf_status run(struct call *call)
{
    return rcmf_cli_with_store(call, fetch);
}

const struct command rcmf_command_item = {
    .name = "item",
    .summary = "open something that watch has held, refused or kept waiting",
    .description = "The log of watch and \"rapidcmf status\" name items by number alone. This "
                   "decrypts one, after the audit has recorded who opened it. A refused input "
                   "comes back as the file that it was.",
    .operands = "ITEM",
    .options = (const struct command_option[]){OPTION_SITE, OPTION_OUTPUT, OPTION_OPERATOR, {0}},
    .examples = (const struct example[]){{"See why input 12 was refused.",
                                          "rapidcmf item --site site.yaml 12 | rapidcmf show -"},
                                         {0}},
    .run = run,
};
