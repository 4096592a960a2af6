#include "cli/findings.h"
#include "cli/keys.h"
#include "cli/store.h"

#include <inttypes.h>
#include <time.h>

enum {
    SECONDS_PER_DAY = 86400
};

static const struct {
    const char *name;
    const char *meaning;
} tallies[] = {
    [RCMF_TALLY_WAITING] = {"waiting", "samples and bookings yet to be exported"},
    [RCMF_TALLY_HELD] = {"held", "samples and bookings in doubt"},
    [RCMF_TALLY_REFUSED] = {"refused", "inputs that could not be read"},
    [RCMF_TALLY_QUEUED] = {"queued", "messages for \"rapidcmf deliver\""},
    [RCMF_TALLY_UNCERTAIN] = {"uncertain", "messages for \"rapidcmf settle\""},
    [RCMF_TALLY_DELIVERED] = {"delivered", "messages"},
    [RCMF_TALLY_ARCHIVED] = {"archived", "messages whose sealed copy is kept"},
};

static const char *const kind_names[] = {
    [RCMF_ITEM_SAMPLE] = "sample", [RCMF_ITEM_BOOKING] = "booking", [RCMF_ITEM_REFUSED] = "input"};

static const char *item_state(const rcmf_item *item)
{
    return rcmf_item_get_kind(item) == RCMF_ITEM_REFUSED ? "refused"
           : rcmf_item_get_state(item) == RCMF_ITEM_HELD ? "held"
                                                         : "waiting";
}

static const char *message_state(const rcmf_pending *message)
{
    return rcmf_pending_uncertain(message) ? "uncertain" : "queued";
}

/* Negative once it has expired. */
static int64_t days_left(const rcmf_certificate *certificate)
{
    const int64_t seconds = rcmf_certificate_expiry(certificate) - (int64_t)time(NULL);
    return seconds / SECONDS_PER_DAY - (seconds < 0 ? 1 : 0);
}

/* ---- Text ---- */

static void print_item(struct printer *out, const rcmf_item *item)
{
    const struct timestamp expires = rcmf_cli_timestamp(rcmf_item_expires(item));
    rcmf_cli_print(out, "item %" PRIu64 ": %s %s (input %" PRIu64 "), kept until %s",
                   rcmf_item_id(item), item_state(item), kind_names[rcmf_item_get_kind(item)],
                   rcmf_item_input(item), expires.text);
    if (rcmf_item_reason(item) != NULL) {
        rcmf_cli_print(out, " [%s]", rcmf_item_reason(item));
    }
    rcmf_cli_put(out, "\n");
}

static void print_certificate(struct printer *out, const rcmf_certificate *certificate)
{
    const int64_t days = days_left(certificate);
    const struct timestamp expiry = rcmf_cli_timestamp(rcmf_certificate_expiry(certificate));
    rcmf_cli_print(out,
                   "%s certificate %s: ", rcmf_key_role_name(rcmf_certificate_role(certificate)),
                   rcmf_certificate_subject(certificate));
    if (days < 0) {
        rcmf_cli_print(out, "expired %s\n", expiry.text);
    } else {
        rcmf_cli_print(out, "expires %s, in ", expiry.text);
        rcmf_cli_print_count(out, (size_t)days, "day");
        rcmf_cli_put(out, "\n");
    }
}

static void print_overview(struct printer *out, const rcmf_overview *overview)
{
    for (size_t i = 0; i < COUNT_OF(tallies); i++) {
        rcmf_cli_print(out, "%-9s %6" PRIu64 "  ", tallies[i].name,
                       rcmf_overview_count(overview, (rcmf_tally)i));
        rcmf_cli_print_in(out, STYLE_FAINT, "%s", tallies[i].meaning);
        rcmf_cli_put(out, "\n");
    }
    rcmf_cli_print(out, "\nnext message ID: %" PRIu64 "\n", rcmf_overview_next_id(overview));
    const rcmf_pending *message = NULL;
    for (size_t i = 0; (message = rcmf_overview_pending(overview, i)) != NULL; i++) {
        const struct timestamp created = rcmf_cli_timestamp(rcmf_pending_created(message));
        rcmf_cli_print(out, "message %" PRIu64 ": %s, made %s, %s\n", rcmf_pending_id(message),
                       message_state(message), created.text, rcmf_pending_file_name(message));
    }
    const rcmf_item *item = NULL;
    for (size_t i = 0; (item = rcmf_overview_item(overview, i)) != NULL; i++) {
        print_item(out, item);
    }
}

/* ---- JSON ---- */

static void json_item(struct json *json, const rcmf_item *item)
{
    rcmf_cli_json_open_row(json, NULL, '{');
    rcmf_cli_json_number(json, "id", (int64_t)rcmf_item_id(item));
    rcmf_cli_json_text(json, "kind", kind_names[rcmf_item_get_kind(item)]);
    rcmf_cli_json_text(json, "state", item_state(item));
    if (rcmf_item_reason(item) != NULL) {
        rcmf_cli_json_text(json, "rule", rcmf_item_reason(item));
    }
    rcmf_cli_json_number(json, "input", (int64_t)rcmf_item_input(item));
    rcmf_cli_json_time(json, "received", rcmf_item_received(item));
    rcmf_cli_json_time(json, "expires", rcmf_item_expires(item));
    rcmf_cli_json_close(json, '}');
}

static void json_message(struct json *json, const rcmf_pending *message)
{
    rcmf_cli_json_open_row(json, NULL, '{');
    rcmf_cli_json_number(json, "id", (int64_t)rcmf_pending_id(message));
    rcmf_cli_json_text(json, "file", rcmf_pending_file_name(message));
    rcmf_cli_json_text(json, "state", message_state(message));
    rcmf_cli_json_time(json, "created", rcmf_pending_created(message));
    rcmf_cli_json_close(json, '}');
}

static void json_certificate(struct json *json, const rcmf_certificate *certificate)
{
    rcmf_cli_json_open_row(json, NULL, '{');
    rcmf_cli_json_text(json, "role", rcmf_key_role_name(rcmf_certificate_role(certificate)));
    rcmf_cli_json_text(json, "subject", rcmf_certificate_subject(certificate));
    rcmf_cli_json_text(json, "fingerprint", rcmf_certificate_fingerprint(certificate));
    rcmf_cli_json_time(json, "expires", rcmf_certificate_expiry(certificate));
    rcmf_cli_json_number(json, "days_left", days_left(certificate));
    rcmf_cli_json_close(json, '}');
}

static void json_overview(struct json *json, const rcmf_overview *overview)
{
    for (size_t i = 0; i < COUNT_OF(tallies); i++) {
        rcmf_cli_json_number(json, tallies[i].name,
                             (int64_t)rcmf_overview_count(overview, (rcmf_tally)i));
    }
    rcmf_cli_json_number(json, "next_message_id", (int64_t)rcmf_overview_next_id(overview));
    rcmf_cli_json_open(json, "messages", '[');
    const rcmf_pending *message = NULL;
    for (size_t i = 0; (message = rcmf_overview_pending(overview, i)) != NULL; i++) {
        json_message(json, message);
    }
    rcmf_cli_json_close(json, ']');
    rcmf_cli_json_open(json, "items", '[');
    const rcmf_item *item = NULL;
    for (size_t i = 0; (item = rcmf_overview_item(overview, i)) != NULL; i++) {
        json_item(json, item);
    }
    rcmf_cli_json_close(json, ']');
}

/* `json` is NULL for text. */
static rcmf_status list_certificates(struct call *call, struct json *json, rcmf_keys *keys)
{
    for (size_t i = 0;; i++) {
        const rcmf_certificate *certificate = NULL;
        TRY(rcmf_keys_certificate(keys, i, &certificate));
        if (certificate == NULL) {
            return rcmf_keys_report_expiry(keys, call->findings);
        }
        if (json != NULL) {
            json_certificate(json, certificate);
        } else {
            print_certificate(&call->out, certificate);
        }
    }
}

/* A certificate that cannot be read fails the command, but does not hide the rest. */
static rcmf_status report(struct call *call, const struct site_store *site)
{
    rcmf_overview *overview = NULL;
    TRY(rcmf_store_overview(site->store, &overview));
    rcmf_status status = RCMF_OK;
    if (rcmf_cli_wants(call, "json")) {
        struct json json = {&call->out};
        rcmf_cli_json_open(&json, NULL, '{');
        json_overview(&json, overview);
        rcmf_cli_json_open(&json, "certificates", '[');
        status = list_certificates(call, &json, site->keys);
        rcmf_cli_json_close(&json, ']');
        rcmf_cli_json_findings(&json, call->findings);
        rcmf_cli_json_close(&json, '}');
    } else {
        print_overview(&call->out, overview);
        status = list_certificates(call, NULL, site->keys);
        rcmf_cli_print_findings(&call->out, call->findings);
    }
    rcmf_overview_free(overview);
    return status;
}

static rcmf_status run(struct call *call)
{
    return rcmf_cli_with_store(call, report);
}

const struct command rcmf_command_status = {
    .name = "status",
    .summary = "show what is waiting, held, queued and delivered",
    .description = "Counts what the store holds, lists the messages that are not delivered and the "
                   "items that watch keeps, and says when each certificate expires. It changes "
                   "nothing, needs no private key, and prints no booking data.",
    .options = (const struct command_option[]){OPTION_SITE, OPTION_FORMAT("text|json"), {0}},
    .examples =
        (const struct example[]){
            {"Feed a monitor.", "rapidcmf status --site site.yaml --format json"}, {0}},
    .run = run,
};
