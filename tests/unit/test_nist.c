/* The check digit, and transactions that are cut or damaged at every byte. */
#include "formats/nist/checks.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static rcmf_bytes load(const char *name)
{
    const char *root = getenv("RAPIDCMF_SOURCE");
    char path[MESSAGE_SIZE];
    (void)snprintf(path, sizeof path, "%s/tests/data/nist/%s", root != NULL ? root : ".", name);
    const rcmf_input input = rcmf_file_input(path);
    rcmf_bytes bytes = {0};
    assert_ok(rcmf_source_load(&input, MIB, &bytes, &context->error));
    return bytes;
}

/* Reads a copy of exactly that size, so that a read past the end is caught. */
static rcmf_status read_bytes(const char *data, size_t size)
{
    char *copy = malloc(size);
    ck_assert_ptr_nonnull(copy);
    const rcmf_input input = rcmf_memory_input("input", memcpy(copy, data, size), size);
    rcmf_findings_release(findings);
    const rcmf_status status = rcmf_records_read(records, &input, RCMF_ROLE_ANY, findings);
    free(copy);
    return status;
}

START_TEST(check_digits_of_appendix_f)
{
    static const char *const numbers[] = {"0000000000", "1111111111", "123456789X",
                                          "297259",     "9890648504", "8897000231"};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        const struct span digits = {numbers[i], strlen(numbers[i]) - 1};
        ck_assert_int_eq(rcmf_mchs_check_digit(digits), numbers[i][digits.size]);
    }
}
END_TEST

START_TEST(a_transaction_cut_at_any_byte_is_refused_there)
{
    rcmf_bytes whole = load("dna.an2");
    for (size_t size = strlen("1.001:"); size < whole.size; size++) {
        assert_status(read_bytes(whole.data, size), RCMF_BAD_INPUT);
        const rcmf_finding *cut = find_rule("file-cut-off");
        ck_assert_msg(cut != NULL, "at %zu: %s", size, context->error.message);
        ck_assert_uint_gt(rcmf_finding_record(cut), 0);
        ck_assert_int_ge(rcmf_finding_offset(cut), (int64_t)size - 16);
        ck_assert_int_le(rcmf_finding_offset(cut), (int64_t)size);
    }
    ck_assert_uint_eq(rcmf_records_sample_count(records) + rcmf_records_booking_count(records), 0);
    assert_ok(read_bytes(whole.data, whole.size));
    ck_assert_str_eq(describe_sample(rcmf_records_sample(records, 0)), "TH01=6,9.3 vWA=17");
    rcmf_bytes_release(&whole);
}
END_TEST

START_TEST(a_message_cut_in_its_body_is_refused)
{
    rcmf_bytes whole = load("arrest.eml");
    const size_t body = (size_t)(strstr(whole.data, "MS4w") - whole.data);
    size_t end = whole.size;
    while (strchr("=\r\n", whole.data[end - 1]) != NULL) {
        end--;
    }
    /* The step is prime to the length of a base64 group and of a line. */
    for (size_t size = end - 1; size >= body + 16; size -= 5) {
        assert_status(read_bytes(whole.data, size), RCMF_BAD_INPUT);
        ck_assert_msg(find_rule("file-cut-off") != NULL, "at %zu: %s", size,
                      context->error.message);
    }
    assert_ok(read_bytes(whole.data, end));
    rcmf_bytes_release(&whole);
}
END_TEST

START_TEST(a_form_cut_at_any_byte_gives_its_whole_values_or_none)
{
    rcmf_bytes whole = load("form.eml");
    const size_t start = (size_t)(strstr(whole.data, "Form") - whole.data) + strlen("Form");
    const size_t end = (size_t)(strstr(whole.data, "ATN: ") - whole.data) + strlen("ATN: ") + 10;
    for (size_t size = start; size <= whole.size; size++) {
        assert_status(read_bytes(whole.data, size), size < end ? RCMF_BAD_INPUT : RCMF_OK);
    }
    for (size_t i = 0; i < rcmf_records_booking_count(records); i++) {
        ck_assert_str_eq(rcmf_booking_value(rcmf_records_booking(records, i), RCMF_SID),
                         "MS09912345");
    }
    rcmf_bytes_release(&whole);
}
END_TEST

START_TEST(losing_any_byte_is_an_error)
{
    rcmf_bytes whole = load("dna.an2");
    rcmf_bytes damaged = {0};
    for (size_t at = strlen("1.001:"); at < whole.size; at++) {
        rcmf_bytes_truncate(&damaged, 0);
        rcmf_bytes_append(&damaged, whole.data, at);
        rcmf_bytes_append(&damaged, whole.data + at + 1, whole.size - at - 1);
        assert_status(read_bytes(damaged.data, damaged.size), RCMF_BAD_INPUT);
        ck_assert_int_ge(rcmf_finding_offset(rcmf_findings_get(findings, 0)), 0);
    }
    rcmf_bytes_release(&damaged);
    rcmf_bytes_release(&whole);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, check_digits_of_appendix_f);
    tcase_add_test(tests, a_transaction_cut_at_any_byte_is_refused_there);
    tcase_add_test(tests, a_message_cut_in_its_body_is_refused);
    tcase_add_test(tests, a_form_cut_at_any_byte_gives_its_whole_values_or_none);
    tcase_add_test(tests, losing_any_byte_is_an_error);
}
