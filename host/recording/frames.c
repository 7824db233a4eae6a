#include "recording/frames.h"

#include "analysis/statistics.h"

#include <math.h>
#include <stdlib.h>

#define SHORTEST_GAP 1.0 /* s */
/* Frames that are further apart [s] cannot tell a spike from a beat. */
#define SPARSEST_FOR_SPIKES 0.3
/* A larger step of the diameter, as a share of it, is no rounding. */
#define COARSEST_QUANTUM 0.03

void drop_lost_frames(frames *f)
{
    sample *all = ITEMS(f->samples, sample);
    size_t kept = 0;
    bool is_broken = true;
    for (size_t i = 0; i < ITEM_COUNT(f->samples, sample); i++) {
        is_broken |= all[i].follows_break;
        if (isnan(all[i].diameter))
            continue;
        all[kept] = all[i];
        all[kept++].follows_break = is_broken;
        is_broken = false;
    }
    buffer_truncate(&f->samples, kept * sizeof *all);
}

static void mark_gaps(frames *f)
{
    sample *all = ITEMS(f->samples, sample);
    for (size_t i = 1; i < ITEM_COUNT(f->samples, sample); i++) {
        const bool is_gap = all[i].time - all[i - 1].time > fmax(SHORTEST_GAP, 5 * f->interval);
        f->gaps += is_gap;
        all[i].follows_break |= is_gap;
    }
}

static size_t end_of_run(const sample *all, size_t count, size_t first)
{
    size_t end = first + 1;
    while (end < count && !all[end].follows_break && all[end].diameter == all[first].diameter)
        end++;
    return end;
}

/* How many times each frame is logged. Rounded diameters also repeat by chance, but only logging
 * repeats them while the wall moves, or when most steps are several times the rounding. */
static double find_repeats(frames *f, double *scratch)
{
    enum { FEWEST_RUNS = 20 };
    const sample *all = ITEMS(f->samples, sample);
    const size_t count = ITEM_COUNT(f->samples, sample);
    size_t runs = 0;
    for (size_t end = end_of_run(all, count, 0); end < count; end = end_of_run(all, count, end))
        scratch[runs++] = fabs(all[end].diameter - all[end - 1].diameter);
    const double usual_step = median_of(scratch, runs);
    f->quantum = runs > 0 ? fmin(scratch[0], COARSEST_QUANTUM * f->diameter) : 0;
    if (runs < FEWEST_RUNS || (double)runs > 0.8 * (double)count)
        return 1;
    runs = 0;
    for (size_t first = 0, end; first < count; first = end) {
        end = end_of_run(all, count, first);
        scratch[runs++] = (double)(end - first);
    }
    const double usual_run = median_of(scratch, runs);
    if (usual_step < 2.5 * f->quantum)
        return floor(percentile(scratch, runs, 10));
    while (scratch[runs - 1] > 4 * usual_run)
        runs--;
    return moments_of(scratch, runs, 1).mean;
}

/* A run that is far longer than the others holds several frames. */
static void drop_repeats(frames *f, double repeats)
{
    sample *all = ITEMS(f->samples, sample);
    const size_t count = ITEM_COUNT(f->samples, sample);
    for (size_t first = 0, end; first < count; first = end) {
        end = end_of_run(all, count, first);
        const size_t length = end - first, held = (size_t)fmax(1, (double)length / repeats + 0.25);
        for (size_t k = 1; k < length; k++)
            if (k * held / length == (k - 1) * held / length)
                all[first + k].diameter = NAN;
    }
    drop_lost_frames(f);
    f->interval *= repeats;
}

/* From the smaller half of the second differences, which a steady fall or rise leaves alone. */
static double noise_of(const frames *f, double *scratch)
{
    const double smaller_half_of_normal = 0.3247;
    const sample *all = ITEMS(f->samples, sample);
    size_t count = 0;
    for (size_t i = 2; i < ITEM_COUNT(f->samples, sample); i++)
        scratch[count++] = fabs(all[i].diameter - 2 * all[i - 1].diameter + all[i - 2].diameter);
    const double smaller = moments_of(scratch, (sort_known(scratch, count) + 1) / 2, 1).mean;
    return fmax(smaller / sqrt(6) / smaller_half_of_normal, f->quantum / sqrt(12));
}

/* For each frame, since over one that was lost a quick beat moves twice as far. */
static double step_between(const frames *f, size_t a, size_t b)
{
    const sample *all = ITEMS(f->samples, sample);
    return fabs(all[a].diameter - all[b].diameter) /
           fmax(1, round(fabs(all[a].time - all[b].time) / f->interval));
}

/* Whether the step from frame `outer` to its neighbour `inner` stands out from the noise, and from
 * the step that leads up to it. */
static bool is_jump(const frames *f, size_t outer, size_t inner)
{
    const sample *all = ITEMS(f->samples, sample);
    const size_t before = 2 * outer - inner;
    const double jump = step_between(f, outer, inner);
    const double lead =
        before < ITEM_COUNT(f->samples, sample) ? all[outer].diameter - all[before].diameter : 0;
    return jump > fmax(6 * f->noise, 0.01 * f->diameter) && !(jump < 2.5 * fabs(lead));
}

/* The frame at which a trace that has jumped away after frame `start` jumps back, or 0. A beat may
 * fall within one frame, but it never rises so. */
static size_t end_of_spike(const frames *f, size_t start, size_t longest, size_t *extreme)
{
    const sample *all = ITEMS(f->samples, sample);
    const double level = all[start].diameter, away = step_between(f, start, start + 1);
    *extreme = start + 1;
    for (size_t i = start + 2; i <= start + 1 + longest && i < ITEM_COUNT(f->samples, sample);
         i++) {
        if (all[i].follows_break || all[i - 1].follows_break)
            break;
        const double height = fabs(all[*extreme].diameter - level),
                     back = step_between(f, i - 1, i);
        if (is_jump(f, i, i - 1) && fmin(away, back) > 0.6 * height &&
            fabs(all[i].diameter - level) < 0.4 * height)
            return i;
        *extreme = fabs(all[i].diameter - level) > height ? i : *extreme;
    }
    return 0;
}

static void drop_spikes(frames *f, buffer *rejected)
{
    enum { MOST_IN_SPIKE = 1000 };
    sample *all = ITEMS(f->samples, sample);
    const size_t longest = (size_t)fmin(MOST_IN_SPIKE, 1.26 * LONGEST_SPIKE / f->interval);
    for (size_t i = 0; i + 2 < ITEM_COUNT(f->samples, sample); i++) {
        size_t extreme;
        const size_t end = is_jump(f, i, i + 1) ? end_of_spike(f, i, longest, &extreme) : 0;
        if (end == 0)
            continue;
        const rejected_event spike = {EVENT_SPIKE, all[extreme].time, all[extreme].diameter};
        buffer_add(rejected, &spike, sizeof spike);
        while (i + 1 < end)
            all[++i].diameter = NAN;
    }
    drop_lost_frames(f);
}

lymphcl_code take_frames(const sample *samples, size_t count, double interval, buffer *rejected,
                         frames *out)
{
    *out = (frames){.interval = interval};
    buffer_add(&out->samples, samples, count * sizeof *samples);
    TRY(buffer_check(&out->samples));
    drop_lost_frames(out);
    mark_gaps(out);
    count = ITEM_COUNT(out->samples, sample);
    if (count == 0)
        return LYMPHCL_OK;
    double *scratch = calloc(count, sizeof *scratch);
    if (!scratch)
        return out_of_memory();
    for (size_t i = 0; i < count; i++)
        scratch[i] = ITEMS(out->samples, sample)[i].diameter;
    out->diameter = median_of(scratch, count);
    const double repeats = find_repeats(out, scratch);
    if (repeats > 1)
        drop_repeats(out, repeats);
    out->noise = noise_of(out, scratch);
    free(scratch);
    if (!rejected || out->interval > SPARSEST_FOR_SPIKES)
        return LYMPHCL_OK;
    drop_spikes(out, rejected);
    return buffer_check(rejected);
}
