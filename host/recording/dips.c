#include "recording/dips.h"

#include <math.h>
#include <stdlib.h>

/* In seconds. A slower fall is drift. */
#define LONGEST_FALL 5.0
#define LONGEST_SYSTOLE 15.0
/* The share of its fall by which the last dip must have recovered. */
#define RECOVERY 0.4

typedef struct {
    const outline *outline;
    const outline_point *points;
    size_t first, end;
    double *before, *after; /* by point: the highest diameter on the way to a lower one */
    size_t *tops;           /* by point: the last of the highest within the longest fall */
    size_t *stack;
} part;

static double level(const part *p, size_t at)
{
    return p->points[at].diameter;
}

/* Of two equal troughs, the first counts as the lower. */
static void find_rims(const part *p, bool backwards, double *rims)
{
    size_t held = 0;
    for (size_t k = p->first; k < p->end; k++) {
        const size_t i = backwards ? p->first + p->end - 1 - k : k;
        rims[i] = level(p, i);
        while (held > 0 && (level(p, p->stack[held - 1]) > level(p, i) ||
                            (backwards && level(p, p->stack[held - 1]) == level(p, i))))
            rims[i] = fmax(rims[i], rims[p->stack[--held]]);
        p->stack[held++] = i;
    }
}

static void find_tops(const part *p)
{
    size_t front = 0, back = 0;
    for (size_t i = p->first; i < p->end; i++) {
        while (back > front && level(p, p->stack[back - 1]) <= level(p, i))
            back--;
        p->stack[back++] = i;
        while (p->points[i].time - p->points[p->stack[front]].time > LONGEST_FALL)
            front++;
        p->tops[i] = p->stack[front];
    }
}

/* The vessel may stay narrow for a while, so the trough need not be where the fall ends. */
static dip dip_at(const part *p, size_t trough, double least)
{
    dip d = {.part = p->first, .top = trough, .trough = trough, .kind = EVENT_BEAT};
    const double bottom = level(p, trough);
    for (size_t i = trough; i > p->first && level(p, i) - bottom <= fmax(least, 0.5 * d.fall) &&
                            p->points[trough].time - p->points[i].time < LONGEST_SYSTOLE;
         i--) {
        if (level(p, p->tops[i]) - level(p, i) > d.fall) {
            d.top = p->tops[i];
            d.fall = level(p, d.top) - level(p, i);
        }
    }
    d.depth = fmin(d.fall, fmin(p->before[trough], p->after[trough]) - bottom);
    const double halfway = bottom + 0.5 * d.depth;
    size_t above = trough;
    while (above > d.top && level(p, above) < halfway)
        above--;
    if (above < trough)
        d.time = p->points[above].time + p->outline->spacing * (level(p, above) - halfway) /
                                             (level(p, above) - level(p, above + 1));
    return d;
}

/* One that was under way at the start has no EDD, and one at the end may have no ESD yet. */
static bool is_cut_short(const part *p, const dip *d)
{
    const double since_start = p->points[d->trough].time - p->points[p->first].time,
                 until_end = p->points[p->end - 1].time - p->points[d->trough].time;
    const double rise = p->after[d->trough] - level(p, d->trough);
    return (d->top <= p->first + p->outline->reach && since_start <= LONGEST_FALL / 2 &&
            d->fall < 0.9 * rise) ||
           (d->depth < RECOVERY * d->fall && until_end <= LONGEST_FALL &&
            p->after[d->trough] <= level(p, p->end - 1));
}

static void find_dips_in(const part *p, double least, buffer *dips)
{
    find_rims(p, false, p->before);
    find_rims(p, true, p->after);
    find_tops(p);
    for (size_t i = p->first; i < p->end; i++) {
        if (!(fmin(p->before[i], p->after[i]) - level(p, i) > least))
            continue;
        const dip d = dip_at(p, i, least);
        if (!(d.depth > least) || is_cut_short(p, &d))
            continue;
        /* A trough that lies within the fall of this one is only a notch in it. */
        size_t kept = ITEM_COUNT(*dips, dip);
        while (kept > 0 && p->points[ITEMS(*dips, dip)[kept - 1].trough].time > d.time)
            kept--;
        buffer_truncate(dips, kept * sizeof d);
        buffer_add(dips, &d, sizeof d);
    }
}

lymphcl_code find_dips(const outline *o, double least, buffer *dips)
{
    const size_t count = ITEM_COUNT(o->points, outline_point);
    part p = {.outline = o,
              .points = ITEMS(o->points, outline_point),
              .before = calloc(2 * count + 1, sizeof(double)),
              .tops = calloc(2 * count + 1, sizeof(size_t))};
    const bool has_room = p.before && p.tops;
    for (; has_room && p.first < count; p.first = p.end) {
        p.after = p.before + count;
        p.stack = p.tops + count;
        p.end = end_of_part(o, p.first);
        find_dips_in(&p, least, dips);
    }
    free(p.before);
    free(p.tops);
    return has_room ? buffer_check(dips) : out_of_memory();
}
