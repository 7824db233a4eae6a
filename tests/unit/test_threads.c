/* Separate handles on separate threads. scripts/test --all also runs this under ThreadSanitizer. */
#include "check.h"

#include "base/text.h"
#include "store/checkpoint.h"

#include <hdf5.h>
#include <pthread.h>
#include <stdatomic.h>

enum { THREADS = 4, ROUNDS = 4 };

static atomic_int inside, meetings, calls;

/* Lingers, so that threads which could meet in HDF5 do. Relaxed, so as to hide no race. */
static void pass_through(void)
{
    if (atomic_fetch_add_explicit(&inside, 1, memory_order_relaxed) > 0)
        atomic_fetch_add_explicit(&meetings, 1, memory_order_relaxed);
    sleep_seconds(2e-4);
    atomic_fetch_add_explicit(&calls, 1, memory_order_relaxed);
    atomic_fetch_sub_explicit(&inside, 1, memory_order_relaxed);
}

hid_t __real_H5Dopen2(hid_t file, const char *name, hid_t access);
herr_t __real_H5DSattach_scale(hid_t dataset, hid_t scale, unsigned axis);

hid_t __wrap_H5Dopen2(hid_t file, const char *name, hid_t access)
{
    pass_through();
    return __real_H5Dopen2(file, name, access);
}

herr_t __wrap_H5DSattach_scale(hid_t dataset, hid_t scale, unsigned axis)
{
    pass_through();
    return __real_H5DSattach_scale(dataset, scale, axis);
}

typedef struct {
    double inlet, pressures[ROUNDS];
    char error[512];
} task;

static lymphcl_code run_once(const task *t, lymphcl_solver *solver, bool in_memory,
                             double *pressure)
{
    lymphcl_ensemble *ensemble = NULL;
    lymphcl_run *run = NULL;
    lymphcl_result *result = NULL;
    lymphcl_table *table = NULL;
    path_text folder;
    TRY(scratch_folder(&folder));
    path_text output = path_join(folder.text, "result.h5");
    int failed = lymphcl_ensemble_parse("{run: {t_end: 10 ms}, initial: {v: 0}}", &ensemble) ||
                 lymphcl_ensemble_set(ensemble, "p_out", "9 mmHg") ||
                 lymphcl_ensemble_set_number(ensemble, "p_in", t->inlet) ||
                 lymphcl_run_create(ensemble, &run) ||
                 lymphcl_run_set(run, "output", in_memory ? "" : output.text) ||
                 (lymphcl_run_on_solver(run, solver), lymphcl_run_execute(run, &result)) ||
                 lymphcl_result_statistics(result, &table) ||
                 lymphcl_result_extent(result, "provenance/device", 0) != 1 ||
                 lymphcl_result_read(result, "p_mean", pressure, 1);
    lymphcl_table_free(table);
    lymphcl_result_free(result);
    lymphcl_run_free(run);
    lymphcl_ensemble_free(ensemble);
    remove_folder(folder.text);
    return failed ? LYMPHCL_MACHINE_ERROR : LYMPHCL_OK;
}

static void *run_rounds(void *argument)
{
    task *t = argument;
    lymphcl_solver *solver = NULL;
    for (int round = 0; round < ROUNDS; round++)
        if ((round == 1 && lymphcl_solver_create(&solver) != LYMPHCL_OK) ||
            run_once(t, solver, round == 2, &t->pressures[round]) != LYMPHCL_OK)
            format_text(t->error, sizeof t->error, "failed: %s", lymphcl_last_error());
    lymphcl_solver_free(solver);
    return NULL;
}

TEST(threads_get_their_own_answers_and_never_meet_in_hdf5)
{
    pthread_t threads[THREADS];
    task tasks[THREADS];
    for (int i = 0; i < THREADS; i++) {
        tasks[i] = (task){.inlet = 2 + i};
        assert_int_equal(pthread_create(&threads[i], NULL, run_rounds, &tasks[i]), 0);
    }
    for (int i = 0; i < THREADS; i++) {
        assert_int_equal(pthread_join(threads[i], NULL), 0);
        assert_string_equal(tasks[i].error, "");
        for (int round = 0; round < ROUNDS; round++)
            assert_close(tasks[i].pressures[round], tasks[i].inlet, 1e-4);
    }
    assert_true(calls > 0);
    assert_int_equal(meetings, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_get_their_own_answers_and_never_meet_in_hdf5),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
