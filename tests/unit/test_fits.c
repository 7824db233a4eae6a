/* Fits through the C API. */
#include "check.h"

#include <lymphcl/lymphcl.h>

/* With no pressure across it, a passive vessel's diameter is 2 r0. */
#define PASSIVE_FIT                                                                                \
    "fit: {data: {text: \"pressure,passive\\n0,100\"}, noise: {passive: 2},"                       \
    " vary: {r0: {uniform: [20, 80]}, E_min: {uniform: [1e4, 2e5]}}}"

static lymphcl_run *created(const char *yaml)
{
    lymphcl_ensemble *ensemble;
    lymphcl_run *run;
    assert_ok(lymphcl_ensemble_parse(yaml, &ensemble));
    assert_true(lymphcl_ensemble_has(ensemble, "fit") && !lymphcl_ensemble_has(ensemble, "design"));
    assert_ok(lymphcl_run_create_fit(ensemble, &run, NULL));
    lymphcl_ensemble_free(ensemble);
    return run;
}

TEST(the_likelihood_is_normal_and_0_for_what_cannot_be)
{
    lymphcl_run *run = created(PASSIVE_FIT);
    const double points[][2] = {{50, 3e4}, {52, 3e4}, {50, 1.5e5}, {-1, 3e4}, {NAN, 3e4}};
    double values[COUNT_OF(points)];
    assert_ok(lymphcl_run_log_likelihood(run, COUNT_OF(points), points[0], values));
    assert_close(values[0], -0.5 * log(8 * M_PI), 1e-9);
    assert_close(values[1], values[0] - 2, 1e-6);
    for (size_t i = 2; i < COUNT_OF(points); i++)
        assert_true(values[i] == -INFINITY);
    assert_refused(lymphcl_run_log_likelihood(run, SIZE_MAX, NULL, NULL), "fewer at a time");
    lymphcl_run_free(run);
}

static int cancel_once(const lymphcl_progress *progress, void *has_cancelled)
{
    return progress->beta > 0 && (*(int *)has_cancelled)++ == 0;
}

TEST(a_fit_stays_in_memory_and_can_be_cancelled)
{
    lymphcl_run *run = created(PASSIVE_FIT);
    lymphcl_result *fit;
    lymphcl_table *root, *statistics, *warnings;
    double sds[2];
    lymphcl_run_on_progress(run, cancel_once, &(int){0});
    assert_int_equal(lymphcl_run_execute(run, &fit), LYMPHCL_CANCELLED);
    assert_ok(lymphcl_run_execute(run, &fit));
    lymphcl_run_free(run);
    assert_ok(lymphcl_result_attributes(fit, "/", &root));
    assert_true(lymphcl_table_number(root, 0, "converged") == 1);
    /* E_min is above E_max in 65 parts of 190. */
    assert_close(lymphcl_table_number(root, 0, "log_evidence"), log(125.0 / 190 / 120),
                 3 * lymphcl_table_number(root, 0, "log_evidence_error"));
    assert_ok(lymphcl_result_read(fit, "summary/sd", sds, 2));
    assert_close(sds[0], 1, 3 / sqrt(2 * 400));
    assert_ok(lymphcl_result_warnings(fit, &warnings));
    assert_int_equal(lymphcl_result_members(fit), 0);
    assert_refused(lymphcl_result_statistics(fit, &statistics), "is a fit");
    assert_refused(lymphcl_result_groups(fit, "status", NULL, &statistics), "is a fit");
    lymphcl_table_free(warnings);
    lymphcl_table_free(root);
    lymphcl_result_free(fit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_likelihood_is_normal_and_0_for_what_cannot_be),
        cmocka_unit_test(a_fit_stays_in_memory_and_can_be_cancelled)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
