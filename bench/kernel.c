/* The kernel alone, with every lane busy. A shared machine changes its speed from one second to the
 * next, so all that is compared takes turns in short launches. */
#include "bench.h"
#include "engine/trial.h"
#include "input/read.h"
#include "solver.h"

#define TURN_SECONDS 0.04
enum { TURNS = 90 };

/* Members that stay on the device and never finish. */
typedef struct {
    spec *spec;
    trial trial;
    effort spent;
} endless;

static void endless_open(const bench *b, endless *e, const char *keys, const char *precision)
{
    char yaml[1024];
    format_text(yaml, sizeof yaml, "{%s, run: {" STEP_BY_STEP ", t_end: 1e5, precision: %s}}", keys,
                precision);
    *e = (endless){0};
    must(read_resolved_ensemble(yaml, "the benchmark", &e->spec));
    must(trial_open(&e->trial, &b->device, e->spec, &b->request));
}

static void endless_turn(endless *e)
{
    must(trial_turn(&e->trial, TURN_SECONDS, &e->spent));
    if (e->trial.admitted > e->trial.pool.plan.capacity)
        must(machine_error("a member failed, so no speed is reported"));
}

/* Returns its cell updates a second. */
static double endless_close(endless *e)
{
    trial_close(&e->trial);
    spec_free(e->spec);
    return e->spent.cell_updates / e->spent.device_seconds;
}

static void open_shape(const bench *b, endless *e, int lymphangions, int cells,
                       const char *precision)
{
    char keys[256];
    format_text(keys, sizeof keys, "vessel: {lymphangions: %d, cells: %d}, design: " PRESSURES,
                lymphangions, cells, filling_members(b, lymphangions * cells));
    endless_open(b, e, keys, precision);
}

double rate_over_usual_shape(const bench *b, int lymphangions, int cells)
{
    endless shaped, usual;
    open_shape(b, &shaped, lymphangions, cells, "fp32");
    open_shape(b, &usual, 1, 20, "fp32");
    for (int turn = 0; turn < TURNS / 3; turn++) {
        endless_turn(&shaped);
        endless_turn(&usual);
    }
    return endless_close(&shaped) / endless_close(&usual);
}

static double reference_rate(void)
{
    static ref_vessel vessel;
    ref_defaults(&vessel, 1);
    ref_start(&vessel);
    double began = seconds_now(), steps = 0;
    for (; vessel.time < 1; steps++)
        ref_step(&vessel);
    return steps * vessel.cells / (seconds_now() - began);
}

void part_kernel(bench *b)
{
    const bool has_fp64 = b->device.has_fp64;
    char twenty_two[512];
    format_text(twenty_two, sizeof twenty_two, "parameters: {k_NO: 0.5}, design: " TWENTY_TWO,
                filling_members(b, 20));
    endless single, varied, twice;
    peak fma32, fma64;
    open_shape(b, &single, 1, 20, "fp32");
    endless_open(b, &varied, twenty_two, "fp32");
    peak_open(&fma32, &b->device, false, TURN_SECONDS / 2);
    if (has_fp64) {
        check_answers(b, "slic", "fp64");
        open_shape(b, &twice, 1, 20, "fp64");
        peak_open(&fma64, &b->device, true, TURN_SECONDS / 2);
    }
    for (int turn = 0; turn < TURNS; turn++) {
        endless_turn(&varied);
        peak_turn(&fma32);
        endless_turn(&single);
        if (has_fp64) {
            endless_turn(&twice);
            peak_turn(&fma64);
        }
    }
    double fmas = peak_close(&fma32), rate = endless_close(&single), reference = reference_rate();
    report("fma_peak.fp32", fmas / 1e9, "G/s", NULL);
    report("cell_updates.reference", reference / 1e6, "M/s", NULL);
    report("cell_updates.fp32", rate / 1e6, "M/s", NULL);
    report("fma_slots_per_update.fp32", fmas / rate, "", "<= 200");
    report("fp32_over_reference", rate / reference, "", ">= 150");
    if (has_fp64) {
        double fmas64 = peak_close(&fma64), rate64 = endless_close(&twice);
        report("fma_peak.fp64", fmas64 / 1e9, "G/s", NULL);
        report("cell_updates.fp64", rate64 / 1e6, "M/s", NULL);
        report("fma_slots_per_update.fp64", fmas64 / rate64, "", NULL);
        report("fp64_time_over_fp32", rate / rate64, "", "<= 2.2 on a CPU");
    }
    report("cost_of_22_parameters", rate / endless_close(&varied), "", "<= 1.25");
    report_start(b);
    report("longest_launch", time_pressures(b, 1).longest_launch, "s", "about 0.1");
}
