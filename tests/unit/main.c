#include "unit/suites.h"

escpos_profile *profile_named(const char *name)
{
    struct escpos_error error;
    escpos_profile *profile = escpos_profile_builtin(name, &error);
    ck_assert_msg(profile, "%s", error.message);
    return profile;
}

int main(void)
{
    TCase *cases[] = {commands_tests(), splitting_tests(), library_tests(), font_tests(),
                      align_tests(),    wiring_tests(),    head_tests(),    fate_tests()};
    Suite *suite = suite_create("escpos-emu");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        tcase_set_timeout(cases[i], 30);
        suite_add_tcase(suite, cases[i]);
    }
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed != 0;
}
