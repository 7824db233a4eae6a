/* The parts that run on one device. */
#include "bench.h"
#include "solver.h"

#include <math.h>
#include <sys/resource.h>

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

static void add_up(timing *sum, timing t)
{
    sum->updates += t.updates;
    sum->in_launches += t.in_launches;
}

static double rate_of(timing t)
{
    return t.updates / t.in_launches;
}

/* Short rounds in turn, so that a noisy neighbour slows every figure alike. */
void part_kernel(bench *b)
{
    enum { ROUNDS = 3 };
    int members = filling_members(b, 20);
    double t_end = t_end_for(b, members * 20.0, 1.2), peak = 0, reference = 0, startup = INFINITY,
           longest = 0;
    timing single = {0}, twice = {0}, varied = {0};
    if (b->device.has_fp64)
        check_answers(b, "fp64");
    for (int round = 0; round < ROUNDS; round++) {
        peak += fma_peak(&b->device, false) / ROUNDS;
        timing t = measure(b, "{design: " PRESSURES ", run: {" STEP_BY_STEP ", t_end: %g}}",
                           members, t_end);
        add_up(&single, t);
        startup = fmin(startup, t.startup);
        longest = fmax(longest, t.longest_launch);
        add_up(&varied, measure(b,
                                "{parameters: {k_NO: 0.5}, design: " TWENTY_TWO
                                ", run: {" STEP_BY_STEP ", t_end: %g}}",
                                members, t_end));
        if (b->device.has_fp64)
            add_up(&twice, measure(b,
                                   "{design: " PRESSURES ", run: {" STEP_BY_STEP
                                   ", precision: fp64, t_end: %g}}",
                                   members, t_end / (b->device.is_gpu ? 8 : 1)));
        reference += reference_rate() / ROUNDS;
    }
    report("fma_peak.fp32", peak / 1e9, "G/s", NULL);
    report("cell_updates.reference", reference / 1e6, "M/s", NULL);
    report("cell_updates.fp32", rate_of(single) / 1e6, "M/s", NULL);
    report("fma_slots_per_update.fp32", peak / rate_of(single), "", "<= 200");
    report("fp32_over_reference", rate_of(single) / reference, "", ">= 150");
    if (b->device.has_fp64) {
        peak = fma_peak(&b->device, true);
        report("fma_peak.fp64", peak / 1e9, "G/s", NULL);
        report("cell_updates.fp64", rate_of(twice) / 1e6, "M/s", NULL);
        report("fma_slots_per_update.fp64", peak / rate_of(twice), "", NULL);
        report("fp64_time_over_fp32", rate_of(single) / rate_of(twice), "", "<= 2.2 on a CPU");
    }
    report("cost_of_22_parameters", rate_of(single) / rate_of(varied), "", "<= 1.25");
    report("start_to_first_step", startup, "s", "<= 0.5");
    report("longest_launch", longest, "s", "about 0.1");
}

#define GRID                                                                                       \
    "{design: {grid: {p_in: {from: 0, to: 9, count: %d}, p_out: {from: 0, to: 9, count: %d}}}, "

void part_grid(bench *b)
{
    const double updates_a_member = 5e6, cap = 160;
    int lines = b->grid_lines ? b->grid_lines
                              : (int)fmax(7, fmin(91, sqrt(6 * b->rate / updates_a_member)));
    timing quick = measure(b, GRID "run: {t_end: %g}}", lines, lines, cap);
    report("grid.members", quick.members, "", NULL);
    report("grid.members_per_second", quick.members / quick.compute, "1/s", NULL);
    report("grid.lanes_useful", 100 * quick.lane_share, "%", ">= 90 on the whole grid");
    report("grid.device_busy", 100 * quick.in_launches / quick.compute, "%", NULL);
    /* Steps are shortest in systole, so a run that is cut short overstates the whole. Its length
     * here, and its fewer lines, are a compromise with the minute that the benchmark may take. */
    int slow_lines = b->full ? lines : (int)fmax(4, fmin(lines, sqrt(8 * b->rate / 6e7)));
    timing slow = measure(b, GRID "run: {" STEP_BY_STEP ", t_end: %g}}", slow_lines, slow_lines,
                          b->full || slow_lines > 4 ? cap : 40);
    double updates =
        slow.updates * quick.members / slow.members * (b->full || slow_lines > 4 ? 1 : cap / 40);
    report(b->full ? "grid.step_by_step_over_default" : "grid.step_by_step_over_default_estimated",
           (b->full ? slow.compute : updates / b->rate) / quick.compute, "",
           ">= 10 on the whole grid");
    int members = (int)fmax(32, 4 * b->rate / updates_a_member);
    timing sample =
        measure(b, "{parameters: {k_NO: 0.5}, design: " TWENTY_TWO ", run: {t_end: 60}}", members);
    report("sample_of_22.members_per_second", sample.members / sample.compute, "1/s", NULL);
}

static double shape_rate(const bench *b, int lymphangions, int cells)
{
    int members = filling_members(b, lymphangions * cells);
    double t_end = t_end_for(b, (double)members * lymphangions * cells, 1) * 20 / cells;
    return rate_of(measure(b,
                           "{vessel: {lymphangions: %d, cells: %d}, design: " PRESSURES
                           ", run: {" STEP_BY_STEP ", t_end: %g}}",
                           lymphangions, cells, members, t_end));
}

void part_scaling(bench *b)
{
    char key[64];
    double costs[2] = {0, 0}, t_end = t_end_for(b, 2e6, 2);
    for (int members = 1; members <= 100000; members *= 10) {
        timing t = measure(b, "{design: " PRESSURES ", run: {" STEP_BY_STEP ", t_end: %g}}",
                           members, t_end);
        costs[0] = costs[1];
        costs[1] = (t.wall - t.startup) / members;
        format_text(key, sizeof key, "cost_per_member.%d", members);
        report(key, 1e6 * costs[1], "us", NULL);
    }
    report("cost_at_100000_over_10000", costs[1] / costs[0], "", "<= 1.1");
    static const int shapes[][2] = {{1, 100}, {1, 1000}, {3, 20}, {10, 20}, {64, 20}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        double rate = shape_rate(b, shapes[i][0], shapes[i][1]);
        format_text(key, sizeof key, "rate_over_1x20_cells.%dx%d", shapes[i][0], shapes[i][1]);
        report(key, rate / shape_rate(b, 1, 20), "", shapes[i][0] > 1 ? ">= 0.8" : NULL);
    }
}

void part_million(bench *b)
{
    timing t = measure(
        b, "{parameters: {k_NO: 0.5}, design: " TWENTY_TWO ", run: {stop: time, t_end: 1 ms}}",
        1000000);
    struct rusage usage;
    must(getrusage(RUSAGE_SELF, &usage) == 0 ? LYMPHCL_OK
                                             : machine_error("cannot read the peak memory"));
    report("million.seconds", t.wall, "s", NULL);
    report("million.peak_memory", (double)usage.ru_maxrss * 1024 / 1e6, "MB", "< 500");
}
