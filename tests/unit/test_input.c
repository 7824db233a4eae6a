/* Ensemble files, tables and waveforms as people save them. */
#include "check.h"

#include "input/decode.h"
#include "input/read.h"
#include "model/units.h"

static spec *current;

static lymphcl_code ensemble(const char *yaml)
{
    spec_free(current);
    current = NULL;
    return read_resolved_ensemble(yaml, "e.yaml", &current);
}

static lymphcl_code table_bytes(const char *bytes, size_t size)
{
    static const origin from = {.name = {"t.csv"}, .is_override = true};
    buffer text = {0};
    buffer_add(&text, bytes, size);
    assert_ok(ensemble(""));
    lymphcl_code code = decode_text(&text, "t.csv", NULL);
    node entry = {.origin = &from, .key = "text", .text = text.data};
    node map = {.kind = NODE_MAP, .origin = &from, .text = "", .children = &entry, .count = 1};
    if (code == LYMPHCL_OK)
        code = read_table_design(&map, current);
    buffer_free(&text);
    return code;
}

static lymphcl_code table(const char *text)
{
    return table_bytes(text, strlen(text));
}

static void assert_clean_rows(void)
{
    static const double wanted[] = {-1.5, 47.7, 3, 60};
    assert_int_equal(current->design.rows.size, sizeof wanted);
    assert_memory_equal(current->design.rows.data, wanted, sizeof wanted);
    assert_int_equal(design_varied(&current->design, 0)->target.id, PAR_p_in);
}

TEST(tables_read_alike_however_they_were_saved)
{
    static const char *const forms[] = {
        "p_in,r0\n-1.5,47.7\n3,60\n",
        "\xef\xbb\xbfp_in,r0\r\n-1.5,47.7\r\n3,60",
        "p_in,r0\r-1.5,47.7\r3,60\r",
        "sep=;\np_in;r0\n-1,5;47,7\n3;60\n;\n",
        "id,p_in,r0,Remarks\na,-1.5,47.7,fine\nb,3,60,\n",
        "p_in\tr0\n-1,5\t47,7\n3\t60\n",
        "  P_IN (cm H2O)   R0 [\xb5m]\n -1.5   47.7\n 3 60\n",
        "\"p_in\",\"r0\"\n\"-1,5\",\"47,7\"\n\"3\",\"60\"\n",
        "Sweep of p_in, 12 May\n\n# p_in,r0 as measured\np_in,r0\n\n-1.5,47.7\n# 9,9\n,\n3,60\n",
        ",p_in,r0\n0,-1.5,47.7\n1,3,60\n",
        "Unnamed: 0,p_in,r0,\n0,-1.5,47.7,\n1,3,60,\n",
        "\"p_in\" \"r0\"\n\"1\" -1.5 47.7\n\"2\" 3 60\n",
        "# p_in r0\n-1.500000000000000000e+00 4.770000000000000284e+01\n3.0E+0 6e1\n",
        "p_in (cmH\u2082O),r0 (mm)\n\u22121.5,0.0477\n30 mmH2O,60 \u03bcm\n",
        "case,p_in,r0\n\"a, \"\"b\"\"\nc\",-1.5,47.7\nd,3,60\n"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_ok(table(forms[i]));
        assert_clean_rows();
    }
    assert_string_equal(design_label(&current->design, 0), "a, \"b\"\nc");
    char wide[128] = "\xff\xfe";
    for (size_t i = 0; forms[0][i]; i++)
        wide[2 + 2 * i] = forms[0][i];
    for (size_t mark = 0; mark <= 2; mark += 2) {
        assert_ok(table_bytes(wide + mark, 2 + 2 * strlen(forms[0]) - mark));
        assert_clean_rows();
    }
}

TEST(bad_tables_are_refused_with_row_and_column)
{
    static const char *const cases[][2] = {
        {"p_in,E_mx\n3,1e5\n",
         "row 1, column 2 (E_mx): unknown parameter 'E_mx'; did you mean 'E_max'?"},
        {"p_inn\n3\n", "did you mean 'p_in'?"},
        {"p_in,P_IN\n3,4\n", "column 2 (P_IN): p_in is given twice"},
        {"p_in,r0\n3,\n", "row 2, column 2 (r0): the value is empty"},
        {"p_in,r0\n3,40\nNaN,40\n", "row 3, column 1 (p_in): 'NaN' is not a finite number"},
        {"p_in,r0\nNaN,NaN\n3,40\n", "row 2, column 1"},
        {"p_in,r0\n3,40\n3\n", "row 3, column 2 (r0): the row ends"},
        {"p_in,r0\n3,40,5\n", "row 2, column 3: '5' has no heading"},
        {"p_in (mm),r0\n3,40\n", "is for a length, but this is a pressure"},
        {"r0\n4.77e-5\n", "if this is SI write '4.77e-05 m'"},
        {"p_in,E_min\n3,2e5\n", "row 2, column 2 (E_min): E_min = 200000 is above E_max"},
        {"M_st,M_rg\n0.1,0.2\n", "M_rg = 0.2 is above M_st"},
        {"f_Ca\n30\n", "must be below 60 / t_excited"},
        {"p_in\tL_eff\n3\t1,250\n", "decimal mark or a thousands separator"},
        {"p_in;r0\n3,5;47.7\n", "use one decimal mark"},
        {"label,p_in\na,3\n#2,4\n", "either a comment or a label"},
        {"3,4\n5,6\n", "there is no header"},
        {"p_in,r0\n3,40\n#DIV/0!,40\n", "row 3, column 1 (p_in): '#DIV/0!' is not"},
        {"p_in\n", "has no members"},
        {"PK\3\4", "save it as CSV"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(table(cases[i][0]), cases[i][1]);
}

TEST(bad_ensembles_are_refused_with_their_line)
{
    static const char *const cases[][2] = {
        {"title: a\nparamters: {}",
         "e.yaml:2: unknown key 'paramters'; did you mean 'parameters'?"},
        {"parameters:\n  p_in: 3 mmHh", "e.yaml:2: p_in: unknown unit 'mmHh'"},
        {"parameters:\n  p_in: 3,5", "use a decimal point"},
        {"parameters:\n  p_in: 3\n  P_in: 4", "e.yaml:3: p_in is given twice"},
        {"run: {t_end: 1}\nrun: {t_end: 2}", "given twice"},
        {"parameters:\n  r0: 4.77e-5", "if this is SI"},
        {"parameters: {E_max.1: 9e4}", "there is no lymphangion 1"},
        {"parameters: {mu.0: 1}", "whole vessel"},
        {"parameters:\n  p_in: 3\n  E_min: 2e5", "e.yaml:3: E_min = 200000 is above"},
        {"parameters: {p_in: {points: [[2, 1], [1, 2]]}}", "time runs backwards"},
        {"design: {grid: {M_rg: [0, 0.6], M_st: [1, 0.5]}}", "in member 3"},
        {"design: {grid: {p_in: {from: 1, to: 2, step: 0}}}", "more than the limit"},
        {"design: {lhs: {vary: {p_e: {relative: 0.3}}}}", "relative range is empty"},
        {"design: {sobol: {samples: 1e8, vary: [r0]}}", "the limit is"},
        {"design: {grid: {p_in: [1]}, table: a}", "two designs"},
        {"vessel: {cells: 3}", "outside its range of 4 to 10000"},
        {"vessel: {cells: 10000, lymphangions: 200}", "the limit is"},
        {"output: {traces: {every: 1 us}}", "the limits are"},
        {"output: {traces: {members: [1]}}", "no member '1'"},
        {"format_version: 2", "needs a newer lymphcl"},
        {"run:\n\tt_end: 1", "not valid YAML"},
        {"a: [[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]", "nested deeper"},
        {"a: &a [x,x,x,x,x,x,x,x,x]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a]\nc: &c "
         "[*b,*b,*b,*b,*b,*b,*b,*b,*b]\n"
         "d: &d [*c,*c,*c,*c,*c,*c,*c,*c,*c]\ne: &e [*d,*d,*d,*d,*d,*d,*d,*d,*d]\nf: "
         "[*e,*e,*e,*e,*e,*e,*e,*e,*e]",
         "aliases expand"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(ensemble(cases[i][0]), cases[i][1]);
}

TEST(a_valid_value_that_looks_like_si_gets_a_warning)
{
    assert_ok(ensemble("parameters: {mu: 0.001}"));
    assert_non_null(strstr(buffer_text(&current->warnings), "0.001 Pa s"));
    assert_ok(ensemble("parameters: {mu: 0.001 cP}"));
    assert_int_equal(current->warnings.size, 0);
}

TEST(units_convert_without_noise)
{
    double value;
    assert_ok(read_quantity("0.0477 mm", "um", 1, &value, NULL));
    assert_true(value == 47.7);
    assert_ok(read_quantity("1 mmHg", "cmH2O", 1, &value, NULL));
    assert_close(value, 1.35951, 1e-5);
    assert_ok(read_quantity("0.05 1/s", "1/min", 1, &value, NULL));
    assert_true(value == 3);
    assert_refused(read_quantity("1 mpa", "Pa", 1, &value, NULL), "unknown unit");
}

TEST(waveforms_read_with_or_without_a_header)
{
    static const char *const forms[] = {"0,3\n1.5,4\n", "0 3\n1,5 4\n",
                                        "Run 7\nTime (ms);p_out (mmH2O)\n0;30\n1500;40\n",
                                        ",t,p\n0,0,3\n1,1.5,4\n", "# pressure time\n3 0\n4 1.5\n"};
    const curve_axes axes = {"time", "s", "p_out", "cmH2O", 1e7, -50, 150};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        curve c = {0};
        assert_ok(read_curve_text(forms[i], "p.csv", &axes, &c));
        assert_int_equal(curve_length(&c), 2);
        assert_true(curve_at(&c, 0.75) == 3.5 && curve_at(&c, 9) == 4);
        buffer_free(&c);
    }
    curve c = {0};
    assert_refused(read_curve_text("time_ms,p\n0,3\n", "p.csv", &axes, &c), "unknown heading");
    assert_refused(read_curve_text("t,p\n2,3\n1,3\n", "p.csv", &axes, &c),
                   "row 3, column 1 (t): time runs backwards");
    buffer_free(&c);
}

TEST(the_resolved_text_reads_back_to_itself)
{
    static const char *const designs[] = {
        "{grid: {'f_min, f_Ca': [4, 8], M_st.1: {from: 0.01, to: 1, count: 3, spacing: log}}}",
        "{table: {text: \"r0,name\\n40,\\\"a\\nb\\\"\\n\"}}",
        "{morris: {vary: {r0: {log_normal: [40, 1.2]}, a2: {relative: 0.1}}}}"};
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        buffer source = {0}, first = {0}, second = {0};
        buffer_printf(
            &source,
            "{title: \"\\\"x\\\\\\n\", vessel: {lymphangions: 2}, initial: {v.1: 0.01, area: 2}, "
            "parameters: {p_e.1: {points: [[0, 0], [1, 2 mmHg]]}}, output: {traces: yes}, design: "
            "%s}",
            designs[i]);
        assert_ok(ensemble(source.data));
        assert_ok(write_ensemble(current, &first));
        assert_ok(ensemble(first.data));
        assert_ok(write_ensemble(current, &second));
        assert_string_equal(first.data, second.data);
        assert_true(current->base[value_at(current, PAR_v_start, 1)] == 0.01);
        buffer_free(&source);
        buffer_free(&first);
        buffer_free(&second);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_read_alike_however_they_were_saved),
        cmocka_unit_test(bad_tables_are_refused_with_row_and_column),
        cmocka_unit_test(bad_ensembles_are_refused_with_their_line),
        cmocka_unit_test(a_valid_value_that_looks_like_si_gets_a_warning),
        cmocka_unit_test(units_convert_without_noise),
        cmocka_unit_test(waveforms_read_with_or_without_a_header),
        cmocka_unit_test(the_resolved_text_reads_back_to_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
