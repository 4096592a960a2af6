/* The site file and the catalog. */
#include "support.h"

#include "model/context.h"

#include <string.h>

static const char *const faults[][2] = {
    {"agency:\n  orri: ZZ0010000\n",
     "(site):2: unknown key \"agency.orri\"; did you mean \"agency.ori\"?"},
    {"agancy: {ori: ZZ0010000}\n", "did you mean \"agency\"?"},
    {"kit: FlexPlex27\n", "did you mean \"export.kit\"?"},
    {"version: 2\n", "must be one of 1"},
    {"- agency\n", "\"key: value\" lines"},
    {"agency: ZZ0010000\n", "\"key: value\" lines"},
    {"agency: {ori: [a, b]}\n", "plain values"},
    {"agency: {ori: ZZ001000012}\n", "at most 10 characters"},
    {"agency: {ori: \"a\\e\"}\n", "unprintable"},
    {"agency: {level: county}\n", "local|state|federal"},
    {"export: {minimum_core_loci: 21}\n", "from 0 to 20"},
    {"export: {kit: Globalfiller}\n", "GlobalFiler Express"},
    {"folders: {require_mount: maybe}\n", "true or false"},
    {"agency: {ori: A}\nagency: {ori: B}\n", "(site):2:"},
    {"rules: {three-allele: off}\n", "did you mean \"three-alleles\"?"},
    {"rules: {too-many-alleles: off}\n", "cannot turn an error off"},
    {"rules: {too-many-alleles: warning}\n", "off|error"},
    {"booking: {defaults: {SID: ZZ0000001}}\n", "one person"},
    {"booking: {defaults: {Arrest Date: soon}}\n", "booking.defaults"},
    {"catalog: {locus: []}\n", "loci"},
    {"catalog: {loci: [{name: F13B}]}\n", "type: str"},
    {"catalog: {loci: [{name: ELEVENCHARS, type: str}]}\n", "1 to 10 characters"},
    {"catalog: {loci: [{name: TH01, aliases: [TPOX]}]}\n", "already names"},
    {"catalog: {loci: [{name: TH01, alleles: [6, 9.10]}]}\n", "\"9.10\" is no allele of TH01"},
    {"catalog: {loci: [{name: TH01, range: [6]}]}\n", "lowest and the highest"},
    {"catalog: {kits: [{name: Own}]}\n", "\"loci\""},
    {"catalog: {kits: [{name: Own, loci: {F13B: [6]}}]}\n", "no known locus"},
};

START_TEST(a_fault_in_the_site_file_is_named)
{
    assert_status(rcmf_context_load_site_text(context, faults[_i][0]), RCMF_BAD_CALL);
    const char *message = rcmf_explain(context, RCMF_BAD_CALL);
    ck_assert_msg(strstr(message, faults[_i][1]) != NULL, "%s", message);
}
END_TEST

START_TEST(values_stay_text_and_a_refused_one_changes_nothing)
{
    assert_ok(
        rcmf_context_load_site_text(context, "instrument: {id: 007, software_version: 1.10}"));
    ck_assert_str_eq(rcmf_context_get(context, "instrument.id"), "007");
    ck_assert_str_eq(rcmf_context_get(context, "instrument.software_version"), "1.10");
    ck_assert_str_eq(rcmf_context_get(context, "export.minimum_core_loci"), "13");
    assert_status(rcmf_context_set(context, "export.kit", "none such"), RCMF_BAD_CALL);
    ck_assert_ptr_null(rcmf_context_get(context, "export.kit"));
}
END_TEST

START_TEST(the_catalog_has_appendix_c_and_the_core_loci)
{
    size_t y = 0;
    size_t core = 0;
    for (size_t i = 0; i < context->catalog.marker_count; i++) {
        y += context->catalog.markers[i]->type == MARKER_Y;
        core += context->catalog.markers[i]->core;
    }
    ck_assert_uint_eq(context->catalog.marker_count, 53);
    ck_assert_uint_eq(y, 28);
    ck_assert_uint_eq(core, 20);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_fault_in_the_site_file_is_named, 0, COUNT_OF(faults));
    tcase_add_test(tests, values_stay_text_and_a_refused_one_changes_nothing);
    tcase_add_test(tests, the_catalog_has_appendix_c_and_the_core_loci);
}
