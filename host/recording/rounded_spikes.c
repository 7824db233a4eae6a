#include "recording/rounded_spikes.h"

#include <stdlib.h>

/* In seconds. Frames that are further apart catch a tip in one beat and miss it in the next. */
#define FRAMES_THAT_SHOW_TIPS 0.15

typedef struct {
    double low, high;
} band;

/* Of the outline within twice its reach of a point. So near to a break, it has no bounds. */
static band band_around(const outline *o, size_t at)
{
    const outline_point *p = ITEMS(o->points, outline_point);
    const size_t reach = 2 * o->reach;
    band b = {INFINITY, -INFINITY};
    if (at < reach || at + reach >= ITEM_COUNT(o->points, outline_point))
        return (band){-INFINITY, INFINITY};
    for (size_t i = at - reach; i <= at + reach; i++) {
        b.low = fmin(b.low, p[i].diameter);
        b.high = p[i].follows_break ? INFINITY : fmax(b.high, p[i].diameter);
    }
    return b;
}

/* Its flanks go with it. */
static void drop_spike(const search *h, size_t frame, buffer *rejected)
{
    sample *all = ITEMS(h->frames.samples, sample);
    const size_t count = ITEM_COUNT(*rejected, rejected_event);
    const rejected_event spike = {EVENT_SPIKE, all[frame].time, all[frame].diameter};
    if (count == 0 ||
        fabs(spike.time - ITEMS(*rejected, rejected_event)[count - 1].time) > LONGEST_SPIKE)
        buffer_add(rejected, &spike, sizeof spike);
    while (frame > 0 && all[frame - 1].time > spike.time - LONGEST_SPIKE / 3)
        frame--;
    while (frame < ITEM_COUNT(h->frames.samples, sample) &&
           all[frame].time <= spike.time + 0.7 * LONGEST_SPIKE)
        all[frame++].diameter = NAN;
}

/* How far the frames about a trough lie below the outline, as a share of the dip's depth. */
static double tip_of(const search *h, const dip *d, size_t *first, size_t *end)
{
    const sample *all = ITEMS(h->frames.samples, sample);
    const outline_point trough = points_of(h)[d->trough];
    double low = trough.diameter;
    for (*first = trough.frame; *first > 0 && all[*first - 1].time > earliest_tip(h, d);)
        --*first;
    for (*end = *first;
         *end < ITEM_COUNT(h->frames.samples, sample) && all[*end].time < trough.time + NEAR;
         ++*end)
        low = fmin(low, all[*end].diameter);
    return (trough.diameter - low) / d->depth;
}

/* The beats of a step have one shape. A tip that reaches far lower than the others do is a spike.
 */
static void drop_spikes_on_tips(search *h, double *scratch, buffer *rejected)
{
    enum { FEWEST_BEATS = 4 };
    sample *all = ITEMS(h->frames.samples, sample);
    const dip *dips = ITEMS(h->dips, dip);
    size_t beats = 0, first, end;
    for (size_t k = 0; k < ITEM_COUNT(h->dips, dip); k++)
        if (dips[k].kind == EVENT_BEAT)
            scratch[beats++] = tip_of(h, &dips[k], &first, &end);
    const double longest = 0.3 + 1.6 * median_of(scratch, beats);
    for (size_t k = 0; k < ITEM_COUNT(h->dips, dip) && beats >= FEWEST_BEATS; k++) {
        if (dips[k].kind != EVENT_BEAT)
            continue;
        const double lowest = points_of(h)[dips[k].trough].diameter -
                              longest * fmax(dips[k].depth, dips[k].usual) - 3 * h->frames.noise;
        (void)tip_of(h, &dips[k], &first, &end);
        for (size_t i = first; i < end; i++)
            if (all[i].diameter < lowest)
                drop_spike(h, i, rejected);
    }
}

/* A rounded spike has no jump to give it away, but it lies far outside the outline around it. So
 * may the tip of a short beat, which is judged apart. */
lymphcl_code drop_rounded_spikes(search *h, buffer *rejected)
{
    sample *all = ITEMS(h->frames.samples, sample);
    const outline_point *p = points_of(h);
    const size_t count = ITEM_COUNT(h->outline.points, outline_point);
    double *scratch = calloc(count, sizeof *scratch);
    if (!scratch)
        return out_of_memory();
    for (size_t i = 0; i < count; i++)
        scratch[i] = fabs(all[p[i].frame].diameter - p[i].diameter);
    const double far = fmax(fmax(3 * FAINTEST * h->frames.diameter, 6 * h->frames.noise),
                            9 * median_of(scratch, count));
    const dip *dips = ITEMS(h->dips, dip);
    for (size_t i = 0, next = 0; i + 1 < count; i++) {
        while (next < ITEM_COUNT(h->dips, dip) &&
               (dips[next].kind == EVENT_NOISE || p[dips[next].trough].time + NEAR < p[i].time))
            next++;
        const bool is_tip =
            next < ITEM_COUNT(h->dips, dip) && earliest_tip(h, &dips[next]) <= p[i].time;
        for (size_t k = p[i].frame; k < p[i + 1].frame; k++) {
            if (!(fabs(all[k].diameter - p[i].diameter) > far))
                continue;
            const band b = band_around(&h->outline, i);
            const double swing = b.high - b.low;
            if (all[k].diameter > b.high + fmax(far, 0.25 * swing) ||
                (!is_tip && all[k].diameter < b.low - fmax(far, 1.5 * swing)))
                drop_spike(h, k, rejected);
        }
    }
    if (h->frames.interval < FRAMES_THAT_SHOW_TIPS)
        drop_spikes_on_tips(h, scratch, rejected);
    free(scratch);
    return LYMPHCL_OK;
}
