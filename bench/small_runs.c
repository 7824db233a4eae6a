/* What a sampler pays for each batch: arrays in, a run of 64 one-step members, an index out. */
#include "bench.h"

#include <stdlib.h>
#include <unistd.h>

enum { MEMBERS = 64, FRESH_RUNS = 40, KEPT_RUNS = 10000, WARMING_RUNS = 100 };

static double milliseconds_of_run(const bench *b, lymphcl_ensemble *ensemble,
                                  lymphcl_solver *solver, int number)
{
    double inlets[MEMBERS], pressures[MEMBERS];
    for (int i = 0; i < MEMBERS; i++)
        inlets[i] = 2 + 0.02 * i + 1e-5 * number;
    lymphcl_run *run;
    lymphcl_result *result;
    const double began = seconds_now();
    must(lymphcl_ensemble_set_members(ensemble, MEMBERS, 1, (const char *[]){"p_in"},
                                      (const double *[]){inlets}));
    must(lymphcl_run_create(ensemble, &run));
    must(lymphcl_run_set(run, "device", number_text((double)b->device.number).text));
    must(lymphcl_run_set(run, "layout", b->layout));
    lymphcl_run_on_solver(run, solver);
    must(lymphcl_run_execute(run, &result));
    must(lymphcl_result_read(result, "p_mean", pressures, MEMBERS));
    lymphcl_result_free(result);
    lymphcl_run_free(run);
    const double seconds = seconds_now() - began;
    for (int i = 0; i < MEMBERS; i++)
        if (!(pressures[i] > inlets[i] - 1e-3 && pressures[i] < inlets[i] + 1e-3))
            must(machine_error("member %d left its pressure in one step, so no speed is reported",
                               i));
    return 1e3 * seconds;
}

static double resident_megabytes(void)
{
    buffer text = {0};
    char *after_size;
    must(read_file("/proc/self/statm", 4096, &text));
    strtol(text.data, &after_size, 10);
    const double pages = strtod(after_size, NULL);
    buffer_free(&text);
    return pages * (double)sysconf(_SC_PAGESIZE) / 1e6;
}

void part_small_runs(bench *b)
{
    static double kept[KEPT_RUNS], fresh[FRESH_RUNS];
    lymphcl_ensemble *ensemble;
    lymphcl_solver *solver;
    must(lymphcl_ensemble_parse("run: {stop: time, t_end: 10 us}", &ensemble));
    must(lymphcl_solver_create(&solver));
    double megabytes = 0;
    for (int turn = 0; turn < FRESH_RUNS; turn++)
        fresh[turn] = milliseconds_of_run(b, ensemble, NULL, turn);
    for (int i = 0; i < KEPT_RUNS; i++) {
        kept[i] = milliseconds_of_run(b, ensemble, solver, i);
        megabytes = i == WARMING_RUNS ? resident_megabytes() : megabytes;
    }
    megabytes = resident_megabytes() - megabytes;
    lymphcl_solver_free(solver);
    lymphcl_ensemble_free(ensemble);
    const double without = report_spread("small_run.new_solver", fresh, COUNT_OF(fresh), "ms");
    report("small_run.new_over_kept",
           without / report_spread("small_run.kept_solver", kept, COUNT_OF(kept), "ms"), "", NULL);
    report("small_run.memory_gained_in_10000", megabytes, "MB", NULL);
}
