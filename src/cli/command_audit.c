#include "cli/findings.h"
#include "cli/store.h"

#include <inttypes.h>

struct listing {
    struct printer *out;
    struct json json;
    bool is_json;
    size_t count;
    char last_hash[65];
};

static void print_row(struct printer *out, const rcmf_audit_row *row, bool is_first)
{
    if (is_first) {
        rcmf_cli_print_in(out, STYLE_STRONG, "%5s  %-20s  %-12s  %-9s  %7s  %s", "Row", "Time",
                          "Operator", "Action", "Message", "Detail");
        rcmf_cli_put(out, "\n");
    }
    const struct timestamp time = rcmf_cli_timestamp(rcmf_audit_row_time(row));
    rcmf_cli_print(out, "%5" PRId64 "  %s  ", rcmf_audit_row_number(row), time.text);
    rcmf_cli_print_padded(out, STYLE_PLAIN, rcmf_audit_row_operator(row), 12);
    /* A precision of 0 prints nothing for a row that has no message. */
    rcmf_cli_print(out, "  %-9s  %7.0" PRIu64 "  %s\n", rcmf_audit_row_action(row),
                   rcmf_audit_row_message(row), rcmf_audit_row_detail(row));
}

static void json_row(struct json *json, const rcmf_audit_row *row)
{
    rcmf_cli_json_open_row(json, NULL, '{');
    rcmf_cli_json_number(json, "number", rcmf_audit_row_number(row));
    rcmf_cli_json_time(json, "time", rcmf_audit_row_time(row));
    rcmf_cli_json_text(json, "operator", rcmf_audit_row_operator(row));
    rcmf_cli_json_text(json, "action", rcmf_audit_row_action(row));
    if (rcmf_audit_row_message(row) != 0) {
        rcmf_cli_json_number(json, "message", (int64_t)rcmf_audit_row_message(row));
    }
    rcmf_cli_json_text(json, "detail", rcmf_audit_row_detail(row));
    rcmf_cli_json_text(json, "hash", rcmf_audit_row_hash(row));
    rcmf_cli_json_close(json, '}');
}

/* Not before the store has opened, so that a failure to open it prints no half of an object. */
static void start_json(struct listing *listing)
{
    if (listing->count == 0) {
        rcmf_cli_json_open(&listing->json, NULL, '{');
        rcmf_cli_json_open(&listing->json, "rows", '[');
    }
}

static void list_row(void *user, const rcmf_audit_row *row)
{
    struct listing *listing = user;
    if (listing->is_json) {
        start_json(listing);
        json_row(&listing->json, row);
    } else {
        print_row(listing->out, row, listing->count == 0);
    }
    listing->count++;
    (void)snprintf(listing->last_hash, sizeof listing->last_hash, "%s", rcmf_audit_row_hash(row));
}

static void conclude(const struct call *call, struct listing *listing, bool is_sound)
{
    struct printer *out = listing->out;
    if (listing->is_json) {
        start_json(listing);
        rcmf_cli_json_close(&listing->json, ']');
        rcmf_cli_json_bool(&listing->json, "valid", is_sound);
        rcmf_cli_json_findings(&listing->json, call->findings);
        rcmf_cli_json_close(&listing->json, '}');
        return;
    }
    rcmf_cli_print_findings(out, call->findings);
    if (is_sound && listing->count == 0) {
        rcmf_cli_put(out, "The audit is empty.\n");
    } else if (is_sound) {
        rcmf_cli_print_in(out, STYLE_GOOD, "The chain and its signatures check");
        rcmf_cli_put(out, ": ");
        rcmf_cli_print_count(out, listing->count, "row");
        rcmf_cli_print(out, ".\nLast hash: %s\n", listing->last_hash);
    }
}

static rcmf_status audit(struct call *call, const struct site_store *site)
{
    struct listing listing = {&call->out, {&call->out}, rcmf_cli_wants(call, "json")};
    const rcmf_status status = rcmf_store_audit(site->store, rcmf_cli_option(call, "expect"),
                                                list_row, &listing, call->findings);
    if (status == RCMF_OK || status == RCMF_BAD_INPUT || listing.count > 0) {
        conclude(call, &listing, status == RCMF_OK);
    }
    return status;
}

static rcmf_status run(struct call *call)
{
    return rcmf_cli_with_store(call, audit);
}

const struct command rcmf_command_audit = {
    .name = "audit",
    .summary = "list who did what to which message, and check the record",
    .description = "Each row is chained to the one before it and signed. A row that was changed, "
                   "removed or moved gives exit code 1. The audit holds no booking data.\n"
                   "It cannot show that the whole store was replaced by an older copy, or "
                   "rewritten by someone who has the signing key. To detect that, keep the last "
                   "hash somewhere else, and give it to --expect next time.",
    .options =
        (const struct command_option[]){OPTION_SITE,
                                        {"expect", "HASH", "fail unless a row has this hash"},
                                        OPTION_FORMAT("text|json"),
                                        {0}},
    .examples =
        (const struct example[]){{"List and check.", "rapidcmf audit --site site.yaml"}, {0}},
    .run = run,
};
