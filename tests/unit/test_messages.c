/* Messages are UTF-8, whatever they quote and wherever they are cut. */
#include "support.h"

#include "base/error.h"

START_TEST(a_character_that_a_precision_cuts_is_replaced)
{
    struct error error;
    rcmf_error_set(&error, CAUSE_OTHER, 0, "\"%.4s\" in %s", "\xC3\xA9\xE2\x82\xAC", "caf\xE9.txt");
    ck_assert_str_eq(error.message, "\"\xC3\xA9\xEF\xBF\xBD\" in caf\xEF\xBF\xBD.txt");
}
END_TEST

START_TEST(only_a_message_that_does_not_fit_ends_in_dots)
{
    const int longest = MESSAGE_SIZE - 1;
    struct error error;
    rcmf_error_set(&error, CAUSE_OTHER, 0, "%*s", longest, "\xE2\x82\xAC!");
    ck_assert_str_eq(error.message + longest - 5, " \xE2\x82\xAC!");
    rcmf_error_set(&error, CAUSE_OTHER, 0, "%*s", longest + 1, "\xE2\x82\xAC!!!");
    ck_assert_str_eq(error.message + longest - 6, " ...");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_character_that_a_precision_cuts_is_replaced);
    tcase_add_test(tests, only_a_message_that_does_not_fit_ends_in_dots);
}
