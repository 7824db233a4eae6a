#include "recording/extremes.h"

static bool is_beside(const search *h, size_t at, size_t neighbour, double time, double reach)
{
    const sample *all = ITEMS(h->frames.samples, sample);
    return neighbour < ITEM_COUNT(h->frames.samples, sample) &&
           !all[at > neighbour ? at : neighbour].follows_break &&
           fabs(all[neighbour].time - time) < reach;
}

/* The highest mean of successive frames near a point or since a time, or with a `sign` of -1 the
 * lowest. A few frames would give the extreme of the noise, so a mean must win by several of its
 * standard errors.
 */
static double level_at(const search *h, outline_point near, double from, double sign, double *time)
{
    const sample *all = ITEMS(h->frames.samples, sample);
    const double reach = fmax(NEAR, 1.5 * h->frames.interval);
    size_t first = near.frame, last = near.frame;
    while (is_beside(h, first, first - 1, near.time, fmax(reach, near.time - from)))
        first--;
    while (is_beside(h, last, last + 1, near.time, reach))
        last++;
    const double margin = sign > 0 ? 5 : 3; /* since a diastole is broader than a tip */
    double best = -INFINITY, level = near.diameter;
    *time = near.time;
    for (size_t width = 1; width <= last + 1 - first; width += 1 + width / 2) {
        double sum = 0, count = 0;
        for (size_t i = first; i <= last; i++) {
            const double gained = all[i].diameter,
                         lost = i >= first + width ? all[i - width].diameter : NAN;
            sum += (isnan(gained) ? 0 : gained) - (isnan(lost) ? 0 : lost);
            count += !isnan(gained) - !isnan(lost);
            const double score = sign * sum / count - margin * h->frames.noise / sqrt(count);
            if (i + 1 < first + width || count == 0 || !(score > best))
                continue;
            best = score;
            level = sum / count;
            *time = all[i - width / 2].time;
        }
    }
    return level;
}

contraction measure_beat(const search *h, const dip *d)
{
    const outline_point *p = points_of(h);
    /* The last place before the fall at which the trace is level. The vessel may have been higher
     * before, on a falling baseline. */
    const size_t back = (size_t)ceil(NEAR / h->outline.spacing);
    const double level = fmax(2 * h->outline.noise, 0.02 * d->depth);
    size_t shoulder = d->trough;
    while (shoulder > d->top && p[shoulder].time > d->time)
        shoulder--;
    while (shoulder > d->top && p[shoulder > d->top + back ? shoulder - back : d->top].diameter >
                                    p[shoulder].diameter + level)
        shoulder--;
    contraction c = {.time = d->time, .period = d->period};
    c.edd = level_at(h, p[shoulder > d->top + back / 2 ? shoulder - back / 2 : shoulder], INFINITY,
                     1, &c.edd_time);
    c.esd = level_at(h, p[d->trough], earliest_tip(h, d), -1, &c.esd_time);
    return c;
}
