/* Waveform files as people save them. */
#include "check.h"

#include "input/curve_input.h"

#define MMHG (133.322387415 / 98.0665)

static curve points;
static buffer warnings;

static lymphcl_code chosen(const char *text, const char *time, const char *column)
{
    static const curve_axes axes = {"time", "s", "p_out", "cmH2O", 1e7, -50, 150};
    buffer_free(&points);
    buffer_free(&warnings);
    return read_curve_text(text, "p.csv", &axes, &(curve_choice){{time, column}}, &warnings,
                           &points);
}

static lymphcl_code waveform(const char *text)
{
    return chosen(text, NULL, NULL);
}

/* From 3 at 0 s to 6 at 90 s. */
static void assert_ramp(const char *text, lymphcl_code code, double unit, const char *warning)
{
    const point *p = curve_points(&points);
    if (code != LYMPHCL_OK)
        fail_msg("%s%s", text, lymphcl_last_error());
    else if (curve_length(&points) != 2 || p[0].x != 0 || p[1].x != 90 ||
             fabs(p[0].y - 3 * unit) > 1e-9 || fabs(p[1].y - 6 * unit) > 1e-9)
        fail_msg("%sgave %zu points, from (%g, %g)", text, curve_length(&points), p->x, p->y);
    if (warning ? !memmem(buffer_text(&warnings), warnings.size, warning, strlen(warning))
                : warnings.size > 0)
        fail_msg("%sgave the warning '%s'", text, buffer_text(&warnings));
}

TEST(plain_forms)
{
    static const char *const forms[] = {"0,3\n90,6\n",
                                        "0 3\n90,0 6\n",
                                        "0;3,0\n90;6\n",
                                        "0\t\t3\n90\t6\n",
                                        "0\t3\n90\t\t6\n",
                                        "0 3 # baseline\n90 6 # peak, at last\n",
                                        "0,3 # baseline, low\n90,6,# peak\n",
                                        "0 s,3 cmH2O\n1.5 min,60 mmH2O\n",
                                        "0 s 3 cmH2O\n1.5 min 60 mmH2O\n",
                                        "# held for 2 min before\n\n0,3,\n90,6,\n",
                                        ",t,p\n0,0,3\n1,90,6\n",
                                        "\"t\" \"p\"\n\"1\" 0 3\n\"2\" 90 6\n",
                                        "# pressure time\n3 0\n6 90\n",
                                        "# pressure against time\n0 3\n90 6\n",
                                        "Outlet pressure,Time\n3,0\n6,90\n",
                                        "Outlet pressure Time\n3 0\n6 90\n",
                                        "Elapsed time\tOutlet pressure\n0\t3\n90\t6\n",
                                        "Run 7\nTime (ms);p_out (mmH2O)\n0;30\n90000;60\n",
                                        "Pressure protocol\nt_min,p\n0,3\n1.5,6\n"};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_ramp(forms[i], waveform(forms[i]), 1, NULL);
}

/* Every pair of headings, in both orders, with every delimiter. */
TEST(headings_keep_their_units)
{
    static const char *const times[] = {"Time (min)", "time_min",           "Time min",
                                        "t/min",      "Elapsed time [min]", "time in minutes"};
    static const char *const pressures[] = {"Outlet pressure (mmHg)", "p_out mmHg",
                                            "pressure_mmHg",          "P [mm Hg]",
                                            "Pressure in mm Hg",      "Pressure 1 (mmHg)",
                                            "Servo null (mmHg)",      "Pressure (mmHg) outlet"};
    static const char *const gaps[][2] = {{",", ","},   {", ", ", "},   {";", ";"},
                                          {"\t", "\t"}, {"\t", "\t\t"}, {"\t\t", "\t"},
                                          {"   ", " "}, {" ", " "}};
    for (size_t i = 0; i < 2 * COUNT_OF(times) * COUNT_OF(pressures) * COUNT_OF(gaps); i++) {
        const char *t = times[i / 2 % COUNT_OF(times)];
        const char *p = pressures[i / 2 / COUNT_OF(times) % COUNT_OF(pressures)];
        const char *const *gap = gaps[i / 2 / COUNT_OF(times) / COUNT_OF(pressures)];
        if (strcmp(gap[0], " ") == 0 && strstr(p, ") outlet"))
            continue;
        char text[256];
        format_text(text, sizeof text, i % 2 ? "%s%s%s\n3%s0\n6%s1.5\n" : "%s%s%s\n0%s3\n1.5%s6\n",
                    i % 2 ? p : t, gap[0], i % 2 ? t : p, gap[1], gap[1]);
        assert_ramp(text, waveform(text), MMHG, NULL);
    }
    static const char *const forms[] = {"Time,Pressure\ns,mmHg\n0,3\n90,6\n",
                                        "Time Pressure\n(s) (mmHg)\n0 3\n90 6\n",
                                        "s,mmHg\n0,3\n90,6\n",
                                        "# Time (s), Outlet pressure (mmHg)\n0, 3\n90, 6\n",
                                        "Zeit (s);Druck (mmHg)\n0;3\n90;6\n",
                                        ("t,Pressure at the tip of the outflow pipette as the "
                                         "second transducer had it (mmHg)\n0,3\n90,6\n")};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_ramp(forms[i], waveform(forms[i]), MMHG, NULL);
}

TEST(what_is_passed_over_is_said)
{
    static const char *const cases[][2] = {
        {"12 May 2024\n0 3\n90 6\n", "p.csv:1: '12 May 2024' is taken for a title"},
        {"Pressure (mmHg)\n0 3\n90 6\n", "mentions mmHg"},
        {"# pressure in mmHg\nt,p\n0,3\n90,6\n", "p.csv:1: this line mentions mmHg"},
        {"0,3,baseline\n90,6\n", "column 3 ('baseline', ...) is text"},
        {"t,p\n0,3\n90,60 mmH2O\n", "'3' as 3 cmH2O, '60 mmH2O' as 6 cmH2O"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_ramp(cases[i][0], waveform(cases[i][0]), 1, cases[i][1]);
}

TEST(broken_rows_and_doubtful_headings_are_refused)
{
    static const char *const cases[][2] = {
        {"0,\n2,9\n5,5\n", "row 1, column 2: the value is empty"},
        {",4\n2,9\n5,5\n", "row 1, column 1: the value is empty"},
        {"0\t\n2\t9\n5\t5\n", "row 1, column 2: the value is empty"},
        {"0\n2 9\n5 5\n", "row 1, column 2: the row ends"},
        {"0,NaN\n1,NaN\n2,9\n", "row 1, column 2: 'NaN' is not"},
        {"t,p\n0,\n2,9\n", "row 2, column 2 (p): the value is empty"},
        {"0,4,1\n2,9,1\n", "'column: NUMBER'"},
        {"0,4\n2,9,5\n", "row 2, column 3: '5' lies beyond"},
        {"time,pressure psi\n0,3\n", "unknown heading"},
        {"a1b,b2c\n0,3\n", "unknown heading"},
        {"time,p (psi)\n0,3\n", "unknown unit 'psi'"},
        {"time,Diameter (um)\n0,3\n", "is for a length"},
        {"time,Pressure x10 (mmHg)\n0,3\n", "has a scale"},
        {"t,p\n2,3\n1,3\n", "row 3, column 1 (t): time runs backwards"},
        {"t,p\n", "has no rows"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(waveform(cases[i][0]), cases[i][1]);
}

TEST(columns_are_chosen_from_a_wider_file)
{
    const char *wide = "Frame,Time (s),Clock (min),Note,Pressure 1 (mmHg),Pressure 2 (mmHg),Ch7\n"
                       "1,5,0,start,1,3,3\n2,6,1.5,,2,6,6\n";
    assert_ramp(wide, chosen(wide, "clock", "Pressure 2"), MMHG, NULL);
    assert_ramp(wide, chosen(wide, "3", "pressure 2 (mmHg)"), MMHG, NULL);
    assert_ramp(wide, chosen(wide, "Clock", "Ch7"), 1, "'Ch7' names no unit");
    assert_ok(chosen(wide, NULL, "6"));
    assert_true(curve_points(&points)[1].x == 6);
    assert_refused(waveform(wide),
                   "'Pressure 2 (mmHg)', 'Ch7'; say which holds p_out with 'column:");
    assert_refused(chosen(wide, NULL, "Pressure 3"),
                   "has no column 'Pressure 3'; its headings are");
    assert_refused(chosen(wide, "6", "6"), "both column 6");
    const char *bare = "0 1 3\n90 2 6\n";
    assert_ramp(bare, chosen(bare, NULL, "3"), 1, NULL);
    assert_refused(chosen("0 1 3 7\n90 6 7\n", NULL, "3"), "fills 3 of 4 columns");
    assert_refused(chosen("t\tp\td\n0\t3\t40\n1\t\t41\tnote\n", NULL, "p"), "the value is empty");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_forms),
        cmocka_unit_test(headings_keep_their_units),
        cmocka_unit_test(what_is_passed_over_is_said),
        cmocka_unit_test(broken_rows_and_doubtful_headings_are_refused),
        cmocka_unit_test(columns_are_chosen_from_a_wider_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
