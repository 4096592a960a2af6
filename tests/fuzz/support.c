#include "fuzz.h"

#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

bool is_replay = false;

void fail(const char *file, int line, const char *promise, const char *detail)
{
    (void)fprintf(stderr, "%s:%d: broken promise: %s\n%s\n", file, line, promise, detail);
    abort();
}

/* 2027-01-01, when the certificates in corpus/stored are valid. */
static int64_t fixed_clock(void *user)
{
    (void)user;
    return 1798761600;
}

rcmf_context *new_context(void)
{
    static const char *const settings[][2] = {
        {"agency.ori", "ZZ0010000"},
        {"agency.destination_ori", "ZZ0020000"},
        {"instrument.id", "UNIT-1"},
        {"export.minimum_core_loci", "1"},
        {"convert.set.OPERATOR", "op1"},
        {"convert.set.MESSAGEID", "7"},
        {"convert.set.SPECIMENCATEGORY", "Arrestee"},
        {"convert.set.KIT", "GlobalFiler Express"},
        {"convert.set.FINGERPRINTDATE", "2026-03-14T03:05:00"},
        {"convert.set.ARRESTOFFENSECATEGORY", "Burglary"},
        {"ebts.transaction_type", "DNA"},
        {"ebts.software_code", "RCMF"},
        {"type18.amelogenin.x", "1"},
        {"type18.amelogenin.y", "2"},
    };
    REQUIRE(setenv("TZ", "EST5EDT,M3.2.0,M11.1.0", 1) == 0);
    tzset();
    rcmf_context *context = NULL;
    REQUIRE_OK(rcmf_context_new(&context));
    rcmf_context_set_clock(context, fixed_clock, NULL);
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        REQUIRE_FOR(rcmf_context_set(context, settings[i][0], settings[i][1]) == RCMF_OK,
                    settings[i][0]);
    }
    return context;
}

rcmf_findings *new_findings(void)
{
    rcmf_findings *findings = NULL;
    REQUIRE_OK(rcmf_findings_new(&findings));
    return findings;
}

rcmf_records *new_records(rcmf_context *context)
{
    rcmf_records *records = NULL;
    REQUIRE_OK(rcmf_records_new(context, &records));
    return records;
}

char *copy_text(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    REQUIRE(text != NULL);
    return memcpy(text, data, size);
}

void check_utf8(const char *text)
{
    const size_t size = text == NULL ? 0 : strlen(text);
    for (size_t at = 0, step = 0; at < size; at += step) {
        uint32_t code = 0;
        step = rcmf_utf8_decode(text + at, size - at, &code);
        REQUIRE_FOR(step > 0, text);
    }
}

void check_outcome(const rcmf_context *context, rcmf_status status, const rcmf_findings *findings)
{
    const char *reason = rcmf_explain(context, status);
    check_utf8(reason);
    REQUIRE_FOR(status == RCMF_OK || status == RCMF_BAD_INPUT, reason);
    REQUIRE_FOR(status == RCMF_OK || rcmf_findings_total(findings, RCMF_ERROR) > 0, reason);
    for (size_t i = 0; i < rcmf_findings_count(findings); i++) {
        const rcmf_finding *finding = rcmf_findings_get(findings, i);
        const char *message = rcmf_finding_message(finding);
        REQUIRE_FOR(message[0] != '\0', rcmf_rule_id(rcmf_finding_rule(finding)));
        REQUIRE_FOR(rcmf_finding_line(finding) >= 0, message);
        check_utf8(message);
        check_utf8(rcmf_finding_specimen(finding));
        check_utf8(rcmf_finding_locus(finding));
        check_utf8(rcmf_finding_field(finding));
    }
}

void require_success(const rcmf_context *context, rcmf_status status, const rcmf_findings *findings)
{
    for (size_t i = 0; status != RCMF_OK && i < rcmf_findings_count(findings); i++) {
        const rcmf_finding *finding = rcmf_findings_get(findings, i);
        (void)fprintf(stderr, "%s: %s\n", rcmf_rule_id(rcmf_finding_rule(finding)),
                      rcmf_finding_message(finding));
    }
    REQUIRE_FOR(status == RCMF_OK, rcmf_explain(context, status));
    check_outcome(context, status, findings);
}
