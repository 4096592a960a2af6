#include "support.h"

#include "model/document.h"

#define REPORT(samples)                                                                            \
    "<OsirisAnalysisReport><Heading><MarkerSet>GlobalFiler</MarkerSet></Heading><Table>\n" samples \
    "</Table></OsirisAnalysisReport>"
#define SAMPLE(content) "<Sample><Name>file</Name>" content "</Sample>\n"
#define LOCUS(name, alleles) "<Locus><LocusName>" name "</LocusName>" alleles "</Locus>"
#define ALLELE(name, more) "<Allele><Name>" name "</Name>" more "</Allele>"
#define SWITCH(time, state) "<Enable><Time>" time "</Time><Enabled>" state "</Enabled></Enable>"
#define TH01 LOCUS("TH01", ALLELE("6", ""))

static const rcmf_sample *read_first(const char *report)
{
    assert_ok(read_text(report, RCMF_ROLE_CALLS));
    assert_ok(rcmf_records_report(records, findings));
    ck_assert_str_eq(rcmf_records_format(records), "osiris");
    return rcmf_records_sample(records, 0);
}

static const char *const calls[][2] = {
    {REPORT(SAMPLE(LOCUS("AMEL", ALLELE("1", "") ALLELE("2", "")))), "Amelogenin=X,Y"},
    {REPORT(SAMPLE(LOCUS("Yindel", ALLELE("2", "")))), "Yindel=2"},
    {REPORT(SAMPLE(LOCUS("TH01", ALLELE("5", "<Disabled>true</Disabled>") ALLELE("6", "")))),
     "TH01=6"},
    {REPORT(SAMPLE(LOCUS("TH01", ALLELE("6", "") "<OldAllele><Name>7</Name></OldAllele>"))),
     "TH01=6"},
    {REPORT(SAMPLE("<ChannelAlerts>" LOCUS("FGA", ALLELE("20", "")) "</ChannelAlerts>" TH01)),
     "TH01=6"},
    {REPORT(SAMPLE(LOCUS("TH01", ALLELE("6", "") "<Allele/>"))), "TH01=6,?"},
};

START_TEST(only_a_samples_live_alleles_are_calls)
{
    const rcmf_sample *sample = read_first(calls[_i][0]);
    ck_assert_str_eq(describe_sample(sample), calls[_i][1]);
    ck_assert_str_eq(sample->loci[0].kit, "GlobalFiler");
}
END_TEST

START_TEST(the_sample_name_comes_before_the_file_name)
{
    const rcmf_sample *first = read_first(
        REPORT(SAMPLE("<SampleName> S1 </SampleName>" TH01) SAMPLE("<SampleName/>" TH01)));
    ck_assert_str_eq(first->id, "S1");
    ck_assert_str_eq(rcmf_records_sample(records, 1)->id, "file");
    ck_assert_int_eq(rcmf_records_sample(records, 1)->line, 3);
}
END_TEST

START_TEST(the_type_marks_ladders_and_controls)
{
    (void)read_first(REPORT(SAMPLE("<Type>Sample</Type>") SAMPLE("<Type>Ladder</Type>")
                                SAMPLE("<Type>+Control</Type>") SAMPLE("<Type>-Control</Type>")));
    for (size_t kind = SAMPLE_ORDINARY; kind <= SAMPLE_NEGATIVE_CONTROL; kind++) {
        ck_assert_uint_eq(rcmf_records_sample(records, kind)->kind, kind);
    }
}
END_TEST

START_TEST(off_ladder_is_kept_unless_the_lab_accepted_it)
{
    const rcmf_sample *sample =
        read_first(REPORT(SAMPLE(LOCUS("FGA", ALLELE("18.2", "<OffLadder>true</OffLadder>") ALLELE(
                                                  "20.1", "<OffLadder>accepted</OffLadder>")))));
    ck_assert(sample->loci[0].alleles[0].off_ladder);
    ck_assert(!sample->loci[0].alleles[1].off_ladder);
}
END_TEST

#define HISTORY(switches) "<EnableHistory>" switches "</EnableHistory>"

START_TEST(a_run_that_was_last_disabled_is_left_out)
{
    const rcmf_sample *kept = read_first(REPORT(
        SAMPLE(HISTORY(SWITCH("20", "false") SWITCH("10", "true")) LOCUS("FGA", ALLELE("20", "")))
            SAMPLE(HISTORY(SWITCH("10", "false") SWITCH("20", "true")) TH01)));
    ck_assert_uint_eq(rcmf_records_sample_count(records), 1);
    ck_assert_str_eq(describe_sample(kept), "TH01=6");
    ck_assert_uint_eq(count_rule("sample-disabled"), 1);
}
END_TEST

START_TEST(calls_without_a_name_are_held)
{
    (void)read_first(REPORT("<Sample>" TH01 "</Sample>" SAMPLE(LOCUS("", ALLELE("6", "")))));
    ck_assert_uint_eq(count_rule("sample-unnamed"), 1);
    ck_assert_uint_eq(count_rule("locus-unnamed"), 1);
}
END_TEST

static const char *const refusals[][2] = {
    {REPORT(""), "file-empty"},
    {REPORT(SAMPLE(TH01 "<SampleName>late</SampleName>")), "file-syntax"},
    {"<OsirisAnalysisReport><Table>" SAMPLE(TH01), "file-cut-off"},
};

START_TEST(a_bad_report_gives_no_sample)
{
    assert_status(read_text(refusals[_i][0], RCMF_ROLE_CALLS), RCMF_BAD_INPUT);
    ck_assert_ptr_nonnull(find_rule(refusals[_i][1]));
    ck_assert_uint_eq(rcmf_records_sample_count(records), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, only_a_samples_live_alleles_are_calls, 0, COUNT_OF(calls));
    tcase_add_test(tests, the_sample_name_comes_before_the_file_name);
    tcase_add_test(tests, the_type_marks_ladders_and_controls);
    tcase_add_test(tests, off_ladder_is_kept_unless_the_lab_accepted_it);
    tcase_add_test(tests, a_run_that_was_last_disabled_is_left_out);
    tcase_add_test(tests, calls_without_a_name_are_held);
    tcase_add_loop_test(tests, a_bad_report_gives_no_sample, 0, COUNT_OF(refusals));
}
