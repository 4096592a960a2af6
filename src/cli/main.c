#include "cli/arguments.h"
#include "cli/heap.h"
#include "cli/help.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

/*
 * A closed standard stream would lend its number to the next file opened, and a report would be
 * written into that file. Its stand-in is open the wrong way round, so that using it still fails.
 */
static bool reserve_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0 && errno == EBADF &&
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) != stream) {
            return false;
        }
    }
    return true;
}

static rcmf_status give_help(struct call *call, const char *topic)
{
    if (topic == NULL || topic[0] == '-' || strcmp(topic, "help") == 0) {
        rcmf_cli_print_overview(&call->out);
        return RCMF_OK;
    }
    const struct command *command = rcmf_cli_find_command(call, topic);
    if (command == NULL) {
        return RCMF_BAD_CALL;
    }
    rcmf_cli_print_help(&call->out, command);
    return RCMF_OK;
}

static rcmf_status run_command(struct call *call, char *const *words)
{
    const rcmf_status status = rcmf_cli_parse(call, words);
    if (status == RCMF_BAD_CALL) {
        rcmf_cli_print_usage(&call->err, call->command);
        rcmf_cli_print(&call->err, "\"rapidcmf help %s\" gives its options and examples.\n",
                       call->command->name);
    }
    TRY(status);
    TRY(rcmf_cli_new_context(call, &call->context));
    TRY(rcmf_findings_new(&call->findings));
    return call->command->run(call);
}

static rcmf_status dispatch(struct call *call, char *const *words)
{
    const char *first = words[0];
    if (strcmp(first, "--version") == 0 || strcmp(first, "-V") == 0) {
        rcmf_cli_print(&call->out, "rapidcmf %s\n", rcmf_version());
        return RCMF_OK;
    }
    if (strcmp(first, "help") == 0 || strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0) {
        return give_help(call, words[1]);
    }
    if (first[0] == '-') {
        return rcmf_cli_fail(call, RCMF_BAD_CALL,
                             "a command must come before %.*s; \"rapidcmf --help\" lists them",
                             (int)strcspn(first, "="), first);
    }
    if (rcmf_cli_asks_for_help(words + 1)) {
        return give_help(call, first);
    }
    call->command = rcmf_cli_find_command(call, first);
    return call->command == NULL ? RCMF_BAD_CALL : run_command(call, words + 1);
}

int main(int argc, char **argv)
{
    if (!reserve_standard_streams()) {
        return RCMF_SYSTEM;
    }
    rcmf_harden_process();
    rcmf_cli_tune_heap();
    rcmf_claim_openssl();
    /* A closed pipe or a size limit must fail the write, not end a delivery half way. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)setvbuf(stderr, NULL, _IOLBF, BUFSIZ);

    struct call call = {.out = rcmf_cli_printer(stdout), .err = rcmf_cli_printer(stderr)};
    if (argc < 2) {
        rcmf_cli_print_overview(&call.err);
        return RCMF_BAD_CALL;
    }
    return rcmf_cli_finish(&call, dispatch(&call, argv + 1));
}
