/* Whose a profile is: one that two people share, or a control's. */
#include "runs.h"

#include "model/control_names.h"

static const char control_9947a[] =
    "CSF1PO=10,12 D3S1358=14,15 D5S818=11 D7S820=10,11 D8S1179=13 D13S317=11 D16S539=11,12 "
    "D18S51=15,19 D21S11=30 FGA=23,24 TH01=8,9.3 TPOX=8 vWA=17,18";

START_TEST(two_people_with_one_profile_are_both_held_for_review)
{
    add_run("S1", 1, "");
    add_run("S2", 1, _i == 0 ? "" : "CSF1PO= TH01= SE33=17");
    add_booking(1);
    add_booking(2);
    expect("sent: S9 held: S1 S2", "profile-shared");
    ck_assert_ptr_nonnull(strstr(rcmf_finding_message(find_rule("profile-shared")), "S2"));
    expect_released("S2", "sent: S9 S2 held: S1");
}
END_TEST

START_TEST(relatives_and_one_persons_two_swabs_are_not_held)
{
    add_run("S1", 1, "TH01=6");
    add_run("S2", 1, "TH01=7");
    add_run("S3", 1, "TH01=6");
    add_booking(1);
    add_booking(2);
    add_changed_booking(3, RCMF_SID, "ZZ0000001");
    expect("sent: S9 S1 S2 S3", NULL);
}
END_TEST

START_TEST(one_person_with_two_profiles_warns)
{
    add_run("S1", 1, "");
    add_changed_booking(1, RCMF_SID, "ZZ0000009");
    expect("sent: S9 S1", "person-profiles-differ");
}
END_TEST

START_TEST(a_specimen_with_a_controls_profile_is_held_for_review)
{
    add_run("S1", 0, control_9947a);
    add_booking(1);
    expect("sent: S9 held: S1", "profile-of-control");
    expect_released("S1", "sent: S9 S1");
}
END_TEST

START_TEST(sound_controls_and_ladders_are_skipped)
{
    add_run("Allelic Ladder", 0, "TH01=4,5,6,7,8,9");
    add_run("9947A", 0, control_9947a);
    add_run("NEG", 0, "");
    expect("sent: S9 skipped: Allelic Ladder 9947A NEG", "control-skipped");
}
END_TEST

START_TEST(a_booked_sample_is_never_a_control)
{
    add_run("NEG", 1, "");
    add_changed_booking(1, RCMF_SWABID, "NEG");
    expect("sent: S9 S1", NULL);
}
END_TEST

static const char *const failed_controls[][2] = {
    {"9947A", "D2S1338=19,24"}, {"POS", "D2S1338=19,24"}, {"9947A", "DYS391=10"}, {"NEG", ""}};

START_TEST(a_failed_control_holds_its_own_file_for_review)
{
    char calls[512];
    char outcome[64];
    (void)snprintf(calls, sizeof calls, "%s %s", control_9947a, failed_controls[_i][1]);
    (void)snprintf(outcome, sizeof outcome, "sent: S1 held: S9 skipped: %s",
                   failed_controls[_i][0]);
    add_run(failed_controls[_i][0], 0, calls);
    set("export.minimum_core_loci", "1");
    assert_ok(read_text("Sample Name,Marker,Allele 1\nS1,TH01,6\n", RCMF_ROLE_CALLS));
    add_booking(1);
    expect(outcome, "control-failed");
}
END_TEST

static const struct {
    const char *name;
    enum sample_kind kind;
} names[] = {
    {"Ladder_2", SAMPLE_LADDER},
    {"GFLadder", SAMPLE_LADDER},
    {"PosCtrl", SAMPLE_POSITIVE_CONTROL},
    {"A01_2800M", SAMPLE_POSITIVE_CONTROL},
    {"Control DNA 007", SAMPLE_POSITIVE_CONTROL},
    {"007", SAMPLE_POSITIVE_CONTROL},
    {"negcontrol", SAMPLE_NEGATIVE_CONTROL},
    {"NC-01", SAMPLE_NEGATIVE_CONTROL},
    {"Reagent Blank", SAMPLE_NEGATIVE_CONTROL},
    {"SWAB-007", SAMPLE_ORDINARY},
    {"2026-9948", SAMPLE_ORDINARY},
    {"NC1234567", SAMPLE_ORDINARY},
    {"Blankenship", SAMPLE_ORDINARY},
    {"Posey", SAMPLE_ORDINARY},
    {"DNA-12", SAMPLE_ORDINARY},
};

START_TEST(a_control_is_told_by_whole_words)
{
    add_run(names[_i].name, 1, "");
    const rcmf_sample *sample = rcmf_records_sample(records, 1);
    ck_assert_int_eq(rcmf_name_control(sample->document->catalog, sample).kind, names[_i].kind);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, add_bystander, free_job);
    tcase_add_loop_test(tests, two_people_with_one_profile_are_both_held_for_review, 0, 2);
    tcase_add_test(tests, relatives_and_one_persons_two_swabs_are_not_held);
    tcase_add_test(tests, one_person_with_two_profiles_warns);
    tcase_add_test(tests, a_specimen_with_a_controls_profile_is_held_for_review);
    tcase_add_test(tests, sound_controls_and_ladders_are_skipped);
    tcase_add_test(tests, a_booked_sample_is_never_a_control);
    tcase_add_loop_test(tests, a_failed_control_holds_its_own_file_for_review, 0,
                        COUNT_OF(failed_controls));
    tcase_add_loop_test(tests, a_control_is_told_by_whole_words, 0, COUNT_OF(names));
}
