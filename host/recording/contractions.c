/* A contraction is a quick fall of the diameter, too deep for noise, and then a recovery. The trace
 * is smoothed only as far as its noise demands, and only to find them: EDD and ESD come from the
 * samples. */
#include "recording/contractions.h"

#include <math.h>
#include <stdlib.h>

/* In seconds. A slower fall is drift. */
#define LONGEST_FALL 5.0
#define WIDEST_SMOOTHING 0.9
#define GAP 1.0
/* Shares: of the diameter, below which no fall counts; and of the usual depth. */
#define FAINTEST 0.015
#define SHALLOWEST 0.3

typedef struct {
    size_t count;
    double *time, *raw, *clean, *smooth; /* of the samples that have a diameter */
    bool *follows_gap;
    size_t *peaks; /* a queue of falling values */
    double noise;
    size_t reach; /* of the smoothing, to each side */
} trace;

typedef struct {
    size_t peak, trough;
    bool follows_last;
} fall;

static void take_samples(trace *t, const sample *samples, size_t count, double interval,
                         search_report *report)
{
    bool is_broken = false;
    for (const sample *s = samples; s < samples + count; s++) {
        is_broken |= s->follows_break;
        if (isnan(s->diameter))
            continue;
        const bool is_gap =
            t->count > 0 && s->time - t->time[t->count - 1] > fmax(GAP, 5 * interval);
        report->gaps += is_gap;
        t->follows_gap[t->count] = is_broken || is_gap || t->count == 0;
        t->time[t->count] = s->time;
        t->raw[t->count++] = s->diameter;
        is_broken = false;
    }
}

/* From second differences, which a steady fall or rise leaves alone. Rounding to whole units can
 * make their median 0, so a mean over the smaller ones stands in then. */
static double noise_of(const trace *t)
{
    const size_t count = t->count - 2;
    double smaller = 0;
    for (size_t i = 0; i < count; i++)
        t->smooth[i] = fabs(t->raw[i] - 2 * t->raw[i + 1] + t->raw[i + 2]) / sqrt(6);
    const double median = median_of(t->smooth, count);
    for (size_t i = 0; i < count - count / 5; i++)
        smaller += t->smooth[i] / (double)count;
    return fmax(median / 0.6745, smaller / 0.447);
}

static size_t end_of_part(const trace *t, size_t first)
{
    do
        first++;
    while (first < t->count && !t->follows_gap[first]);
    return first;
}

static void smooth_trace(trace *t, size_t reach)
{
    t->reach = reach;
    for (size_t first = 0, end; first < t->count; first = end) {
        end = end_of_part(t, first);
        double sum = 0;
        for (size_t i = first, low = first, high = first; i < end; i++) {
            /* Near an end the window stays whole, or the noise there would be greater. */
            while (high < end && (high <= i + reach || high - first <= 2 * reach))
                sum += t->clean[high++];
            while (high - low > 2 * reach + 1)
                sum -= t->clean[low++];
            t->smooth[i] = sum / (double)(high - low);
        }
    }
}

/* The deepest fall that noise alone makes in about one trace of a thousand. */
static double noise_depth(const trace *t)
{
    const double width = 2 * (double)t->reach + 1;
    return t->noise / sqrt(width) * 2 * sqrt(log(1e4 * (1 + (double)t->count / width)));
}

static void find_falls_in_part(const trace *t, size_t first, size_t end, double depth,
                               buffer *falls)
{
    const double *d = t->smooth;
    size_t front = 0, back = 0;
    bool is_falling = false;
    fall now = {0};
    for (size_t i = first; i < end; i++) {
        if (is_falling) {
            now.trough = d[i] < d[now.trough] ? i : now.trough;
            is_falling =
                d[i] - d[now.trough] < fmax(0.5 * depth, 0.4 * (d[now.peak] - d[now.trough]));
            if (is_falling)
                continue;
            /* One that was under way at the start has no EDD. */
            if (now.peak > first + t->reach ||
                t->time[now.trough] - t->time[first] > LONGEST_FALL / 2) {
                buffer_add(falls, &now, sizeof now);
                now.follows_last = true;
            }
            front = back = 0;
        }
        while (back > front && d[t->peaks[back - 1]] <= d[i])
            back--;
        t->peaks[back++] = i;
        while (t->time[i] - t->time[t->peaks[front]] > LONGEST_FALL)
            front++;
        is_falling = d[t->peaks[front]] - d[i] > depth;
        now = (fall){t->peaks[front], i, now.follows_last};
    }
}

static void find_falls(const trace *t, double depth, buffer *falls)
{
    buffer_truncate(falls, 0);
    for (size_t first = 0, end; first < t->count; first = end) {
        end = end_of_part(t, first);
        find_falls_in_part(t, first, end, depth, falls);
    }
}

/* A mean in which each fall counts by its depth, so that many ripples do not outweigh the beats. */
static double usual_depth(const trace *t, const buffer *falls)
{
    double sum = 0, squares = 0;
    for (size_t k = 0; k < ITEM_COUNT(*falls, fall); k++) {
        const fall f = ITEMS(*falls, fall)[k];
        const double depth = t->smooth[f.peak] - t->smooth[f.trough];
        sum += depth;
        squares += depth * depth;
    }
    return sum > 0 ? squares / sum : 0;
}

/* Returns the depth by which it chose them. */
static double choose_falls(trace *t, double interval, double given, buffer *falls)
{
    const size_t widest = (size_t)fmin(1e4, 0.5 * WIDEST_SMOOTHING / interval);
    for (size_t i = 0; i < t->count; i++)
        t->smooth[i] = t->raw[i];
    const double faintest = FAINTEST * median_of(t->smooth, t->count);
    for (size_t reach = 0;; reach = 2 * reach + 1 < widest ? 2 * reach + 1 : widest) {
        smooth_trace(t, reach);
        const double least = fmax(isnan(given) ? faintest : given, noise_depth(t));
        find_falls(t, least, falls);
        const double usual = usual_depth(t, falls);
        if (usual < 3 * noise_depth(t) && reach < widest)
            continue;
        if (isnan(given))
            find_falls(t, fmax(least, SHALLOWEST * usual), falls);
        return least;
    }
}

/* The mean of the samples about an extreme that are level with it but for noise. `sign` is 1 for a
 * peak. A single sample would be the extreme of the noise too. */
static double level_at(const trace *t, size_t at, double sign, double *time)
{
    const size_t reach = t->reach + 1, low = at > reach ? at - reach : 0;
    size_t best = at;
    for (size_t i = low; i <= at + reach && i < t->count; i++)
        if (fabs(t->time[i] - t->time[at]) < GAP && sign * t->raw[i] > sign * t->raw[best])
            best = i;
    const double lowest = sign * t->raw[best] - 2.5 * t->noise;
    size_t first = best, last = best;
    double sum = t->raw[best];
    while (!t->follows_gap[first] && t->time[best] - t->time[first - 1] < GAP &&
           sign * t->raw[first - 1] >= lowest)
        sum += t->raw[--first];
    while (last + 1 < t->count && !t->follows_gap[last + 1] &&
           t->time[last + 1] - t->time[best] < GAP && sign * t->raw[last + 1] >= lowest)
        sum += t->raw[++last];
    *time = t->time[best];
    return sum / (double)(last - first + 1);
}

static contraction measure_fall(const trace *t, fall f)
{
    const double *d = t->smooth, halfway = 0.5 * (d[f.peak] + d[f.trough]);
    size_t above = f.trough;
    while (d[above] < halfway)
        above--;
    contraction c = {.time = t->time[above] + (t->time[above + 1] - t->time[above]) *
                                                  (d[above] - halfway) / (d[above] - d[above + 1])};
    /* The last of the peak, since the vessel may have been drifting down to it. */
    size_t shoulder = above;
    while (shoulder > f.peak &&
           d[shoulder] < d[f.peak] - 3 * t->noise / sqrt(2 * (double)t->reach + 1))
        shoulder--;
    c.edd =
        level_at(t, shoulder > f.peak + t->reach ? shoulder - t->reach : f.peak, 1, &c.edd_time);
    c.esd = level_at(t, f.trough, -1, &c.esd_time);
    return c;
}

static lymphcl_code search_trace(trace *t, double interval, double given, buffer *contractions,
                                 search_report *report)
{
    buffer falls = {0};
    t->noise = noise_of(t);
    for (size_t i = 0; i < t->count; i++) {
        const double usual = interval < 0.15 ? median_around(t->raw, t->count, i) : t->raw[i];
        t->clean[i] = fabs(t->raw[i] - usual) > 5 * t->noise ? usual : t->raw[i];
    }
    report->least_amplitude = choose_falls(t, interval, given, &falls);
    double before = NAN;
    for (size_t k = 0; k < ITEM_COUNT(falls, fall); k++) {
        contraction c = measure_fall(t, ITEMS(falls, fall)[k]);
        c.period = ITEMS(falls, fall)[k].follows_last ? c.time - before : NAN;
        before = c.time;
        buffer_add(contractions, &c, sizeof c);
    }
    const lymphcl_code code = falls.failed ? out_of_memory() : buffer_check(contractions);
    buffer_free(&falls);
    return code;
}

lymphcl_code find_contractions(const sample *samples, size_t count, double interval,
                               double least_amplitude, buffer *contractions, search_report *report)
{
    enum { FEWEST_SAMPLES = 5, SERIES = 4 };
    double *series = calloc(SERIES * (count + 1), sizeof *series);
    trace t = {.follows_gap = calloc(count + 1, sizeof(bool)),
               .peaks = calloc(count + 1, sizeof(size_t))};
    lymphcl_code code = series && t.follows_gap && t.peaks ? LYMPHCL_OK : out_of_memory();
    *report = (search_report){NAN, 0};
    if (series && code == LYMPHCL_OK) {
        t.time = series;
        t.raw = t.time + count;
        t.clean = t.raw + count;
        t.smooth = t.clean + count;
        take_samples(&t, samples, count, interval, report);
        if (t.count >= FEWEST_SAMPLES)
            code = search_trace(&t, interval, least_amplitude, contractions, report);
    }
    free(series);
    free(t.follows_gap);
    free(t.peaks);
    return code;
}
