/*
 * The whole job in memory, as firmware would do it: no site file, input file or store. The PEM text
 * that an instrument keeps in protected storage comes from the environment here.
 *
 *     cc embed.c $(pkg-config --cflags --libs rapidcmf) -o embed
 *     SIGNING_CERT=$(<signing.crt) SIGNING_KEY=$(<signing.key) STORAGE_CERT=$(<storage.crt) ./embed
 */
#include <rapidcmf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
/* Makes the call unless an earlier one failed. */
#define STEP(call) (status = status == RCMF_OK ? (call) : status)

static const rcmf_call calls[] = {
    {"TH01", "6"}, {"TH01", "9.3"}, {"vWA", "17"}, {"FGA", "21"}, {"FGA", "24"}};
static const rcmf_value booking[] = {{RCMF_SPECIMENID, "ZZ26-0101"},
                                     {RCMF_SPECIMENCATEGORY, "Arrestee"},
                                     {RCMF_SID, "ZZ0413717"},
                                     {RCMF_UNIQUEEVENTID, "20260300001"},
                                     {RCMF_FINGERPRINTDATE, "2026-03-14 03:05"},
                                     {RCMF_ARRESTOFFENSECATEGORY, "Burglary"}};

/* For a key that stays in a secure element, give NULL and call rcmf_keys_set_signer. */
static rcmf_status add_key(rcmf_keys *keys, rcmf_key_role role, const char *cert, const char *key)
{
    return rcmf_keys_add(keys, role, cert, cert ? strlen(cert) : 0, key, key ? strlen(key) : 0);
}

int main(void)
{
    rcmf_context *context = NULL;
    rcmf_findings *findings = NULL;
    rcmf_records *records = NULL;
    rcmf_keys *keys = NULL;
    rcmf_export *job = NULL;
    rcmf_status status = rcmf_context_new(&context); /* rcmf_context_set_clock gives it yours */
    STEP(rcmf_context_set(context, "agency.ori", "ZZ0010000"));
    STEP(rcmf_context_set(context, "instrument.id", "UNIT-7"));
    STEP(rcmf_context_set(context, "export.minimum_core_loci", "3")); /* to keep this short */
    STEP(rcmf_keys_new(context, &keys));
    STEP(add_key(keys, RCMF_KEY_SIGNING, getenv("SIGNING_CERT"), getenv("SIGNING_KEY")));
    STEP(add_key(keys, RCMF_KEY_STORAGE, getenv("STORAGE_CERT"), NULL));
    STEP(rcmf_findings_new(&findings));
    STEP(rcmf_records_new(context, &records));
    STEP(rcmf_records_add_sample(records, "ZZ26-0101", calls, COUNT(calls), findings));
    STEP(rcmf_records_add_booking(records, booking, COUNT(booking)));
    STEP(rcmf_export_new(records, "operator1", &job));
    STEP(rcmf_export_build(job, keys, 42 /* your next message ID */, findings));

    for (size_t i = 0; findings != NULL && i < rcmf_findings_count(findings); i++) {
        const rcmf_finding *finding = rcmf_findings_get(findings, i);
        fprintf(stderr, "%s: %s\n", rcmf_severity_name(rcmf_finding_severity(finding)),
                rcmf_finding_message(finding));
    }
    const rcmf_message *message = status == RCMF_OK ? rcmf_export_message(job, 0) : NULL;
    if (message != NULL) {
        fputs((const char *)rcmf_bytes_data(rcmf_message_xml(message)), stdout);
        fprintf(stderr, "%s: signature %zu bytes, sealed copy %zu bytes\n",
                rcmf_message_file_name(message), rcmf_bytes_size(rcmf_message_signature(message)),
                rcmf_bytes_size(rcmf_message_sealed(message)));
    } else {
        fprintf(stderr, "%s\n", status == RCMF_OK ? "held" : rcmf_explain(context, status));
    }
    rcmf_export_free(job);
    rcmf_records_free(records);
    rcmf_findings_free(findings);
    rcmf_keys_free(keys);
    rcmf_context_free(context);
    return message != NULL ? EXIT_SUCCESS : EXIT_FAILURE;
}
