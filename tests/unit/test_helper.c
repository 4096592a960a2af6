/* A context with a helper gives what one without would. tests/ship.sh runs this under TSan. */
#define _GNU_SOURCE

#include "support.h"

#include "crypto/trial.h"

#include <limits.h>
#include <openssl/crypto.h>
#include <pthread.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

enum {
    DIGESTS = 5
};

static const unsigned char digests[DIGESTS][DIGEST_SIZE] = {
    {0}, {1}, {2}, {[DIGEST_SIZE - 1] = 1}, {[DIGEST_SIZE - 1] = 2}};
static rcmf_keys *keys;

static void use_new_context(void)
{
    rcmf_records_free(records);
    rcmf_context_free(context);
    assert_ok(rcmf_context_new_with_helper(&context));
    assert_ok(rcmf_records_new(context, &records));
}

static void open_site(void)
{
    assert_ok(rcmf_context_load_site(context, "site.yaml"));
    assert_ok(rcmf_keys_new(context, &keys));
    assert_ok(rcmf_keys_check(keys, findings));
}

static void set_up(void)
{
    enter_scratch_folder();
    assert_ok(
        rcmf_context_load_site_text(context, "agency: {ori: ZZ0010000}\ninstrument: {id: U}"));
    assert_ok(rcmf_site_init(context, "."));
    use_new_context();
}

static void tear_down(void)
{
    rcmf_keys_free(keys);
    keys = NULL;
}

static void assert_signs(const unsigned char digest[DIGEST_SIZE])
{
    const rcmf_certificate *signer = NULL;
    rcmf_bytes signature = {0};
    assert_ok(rcmf_keys_current(keys, RCMF_KEY_SIGNING, &signer));
    assert_ok(rcmf_sign_digest(keys, digest, &signature));
    assert_ok(rcmf_verify_digest(keys, signer->der, signer->der_size, digest, signature.data,
                                 signature.size));
    rcmf_bytes_release(&signature);
}

START_TEST(helper_starts_only_with_a_processor_to_spare)
{
    cpu_set_t all;
    cpu_set_t one;
    ck_assert_int_eq(sched_getaffinity(0, sizeof all, &all), 0);
    open_site();
    const bool is_recent =
        OPENSSL_version_major() > 3 || OPENSSL_version_minor() > 0 || OPENSSL_version_patch() >= 22;
    ck_assert(rcmf_can_sign_ahead(keys) == (is_recent && CPU_COUNT(&all) > 1));
    tear_down();

    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    ck_assert_int_eq(sched_setaffinity(0, sizeof one, &one), 0);
    use_new_context();
    ck_assert_int_eq(sched_setaffinity(0, sizeof all, &all), 0);
    open_site();
    ck_assert(!rcmf_can_sign_ahead(keys));
    assert_signs(digests[0]);
}
END_TEST

static const char *const openssl_choices[] = {
    "keys: {openssl: {config: openssl.cnf}}",
    "keys: {openssl: {providers: [base]}}",
    "keys: {openssl: {properties: provider=default}}",
};

START_TEST(site_that_sets_up_openssl_does_without_the_helper)
{
    assert_ok(rcmf_save_file(context, "openssl.cnf", "\n", 1));
    assert_ok(rcmf_context_load_site_text(context, openssl_choices[_i]));
    open_site();
    ck_assert(!rcmf_can_sign_ahead(keys));
    assert_signs(digests[0]);
}
END_TEST

/* A token's key is named by a URI too. */
START_TEST(key_behind_a_uri_is_not_given_to_the_helper)
{
    char folder[PATH_MAX];
    rcmf_bytes uri = {0};
    ck_assert_ptr_nonnull(getcwd(folder, sizeof folder));
    rcmf_bytes_printf(&uri, "provider:file:%s/keys/signing.key", folder);
    assert_ok(rcmf_context_load_site(context, "site.yaml"));
    assert_ok(rcmf_context_set(context, "keys.signing.key", rcmf_bytes_text(&uri)));
    rcmf_bytes_release(&uri);
    assert_ok(rcmf_keys_new(context, &keys));
    assert_signs(digests[0]);
    ck_assert(!rcmf_can_sign_ahead(keys));
}
END_TEST

START_TEST(each_digest_gets_its_own_signature_whatever_was_foreseen)
{
    uint64_t seed = 1;
    open_site();
    for (int i = 0; i < 60; i++) {
        const unsigned char *digest = digests[next_random(&seed, DIGESTS)];
        if (next_random(&seed, 3) == 0) {
            assert_signs(digest);
        } else {
            rcmf_sign_ahead(keys, digest);
        }
    }
    rcmf_sign_ahead(keys, digests[0]); /* and the keys are freed while it runs */
}
END_TEST

START_TEST(replaced_key_leaves_no_signature_behind)
{
    rcmf_bytes key = {0};
    rcmf_bytes certificate = {0};
    assert_ok(rcmf_trial_pair(context, RCMF_KEY_SIGNING, "ZZ0010000", "V", &key, &certificate));
    open_site();
    rcmf_sign_ahead(keys, digests[0]);
    assert_ok(rcmf_keys_add(keys, RCMF_KEY_SIGNING, certificate.data, certificate.size, key.data,
                            key.size));
    assert_signs(digests[0]);
    rcmf_bytes_release(&key);
    rcmf_bytes_release(&certificate);
}
END_TEST

struct host {
    pthread_t thread;
    rcmf_keys *keys;
    int calls;
};

static bool sign_as_host(void *user, const unsigned char *digest, unsigned char *signature,
                         size_t size)
{
    struct host *host = user;
    rcmf_bytes value = {0};
    ck_assert(pthread_equal(pthread_self(), host->thread));
    assert_ok(rcmf_sign_digest(host->keys, digest, &value));
    memcpy(signature, value.data, size);
    rcmf_bytes_release(&value);
    host->calls++;
    return true;
}

START_TEST(hosts_signer_gets_only_what_is_needed_on_the_hosts_thread)
{
    open_site();
    struct host host = {.thread = pthread_self()};
    assert_ok(rcmf_keys_new(context, &host.keys));
    rcmf_keys_set_signer(keys, sign_as_host, &host);
    rcmf_sign_ahead(keys, digests[0]);
    assert_signs(digests[1]);
    ck_assert_int_eq(host.calls, 1);
    rcmf_keys_free(host.keys);
}
END_TEST

struct clock {
    int64_t now;
    int64_t step;
};

static int64_t tick(void *user)
{
    struct clock *clock = user;
    clock->now += clock->step;
    return clock->now;
}

static void list_row(void *user, const rcmf_audit_row *row)
{
    const char *action = rcmf_audit_row_action(row);
    rcmf_bytes_printf(user, "%s %d: %s; ", action, (int)rcmf_audit_row_message(row),
                      strcmp(action, "exported") == 0 ? rcmf_audit_row_detail(row) : "");
}

/* One message of three specimens is foreseen. Two go out, and one of the specimens is held. */
START_TEST(audit_holds_what_happened_and_not_what_was_foreseen)
{
    const rcmf_certificate *signer = NULL;
    open_site();
    assert_ok(rcmf_keys_current(keys, RCMF_KEY_SIGNING, &signer));
    static struct clock clock;
    clock = (struct clock){signer->expiry - INT64_C(100) * 24 * 60 * 60, _i};
    rcmf_context_set_clock(context, tick, &clock);
    assert_ok(rcmf_context_set(context, "export.minimum_core_loci", "1"));
    assert_ok(read_text("Sample Name,Marker,Allele 1\nS1,TH01,6\nS2,TH01,7\nS3,TH01,8\n",
                        RCMF_ROLE_CALLS));
    assert_ok(read_text("Specimen ID,Category,SID,Event ID,Fingerprint Date,Offense,ALTSOURCEORI\n"
                        "S1,Arrestee,ZZ1,E1,2020-03-14T09:30:00,Arson,ZZ0020000\n"
                        "S2,Arrestee,ZZ2,E2,2020-03-14T09:30:00,Arson,ZZ0030000\n"
                        "S3,Arrestee,,E3,2020-03-14T09:30:00,Arson,ZZ0030000\n",
                        RCMF_ROLE_BOOKING));
    rcmf_store *store = NULL;
    rcmf_export *job = NULL;
    rcmf_bytes rows = {0};
    assert_ok(rcmf_store_open(keys, &store));
    assert_ok(rcmf_export_new(records, "op1", &job));
    assert_ok(rcmf_export_commit(job, store, 0, findings));
    assert_ok(rcmf_store_audit(store, NULL, list_row, &rows, findings));
    ck_assert_str_eq(rows.data, "exported 1: 1 specimen; exported 2: 1 specimen; "
                                "delivered 1: ; delivered 2: ; ");
    rcmf_bytes_release(&rows);
    rcmf_export_free(job);
    rcmf_store_free(store);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, helper_starts_only_with_a_processor_to_spare);
    tcase_add_loop_test(tests, site_that_sets_up_openssl_does_without_the_helper, 0,
                        sizeof openssl_choices / sizeof openssl_choices[0]);
    tcase_add_test(tests, key_behind_a_uri_is_not_given_to_the_helper);
    tcase_add_test(tests, each_digest_gets_its_own_signature_whatever_was_foreseen);
    tcase_add_test(tests, replaced_key_leaves_no_signature_behind);
    tcase_add_test(tests, hosts_signer_gets_only_what_is_needed_on_the_hosts_thread);
    /* With a clock that stands still, and one that moves at each reading. */
    tcase_add_loop_test(tests, audit_holds_what_happened_and_not_what_was_foreseen, 0, 2);
}
