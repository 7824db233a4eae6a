#include "recording/outline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In seconds. */
#define CLOSEST_SPACING 0.02
#define MEAN_REACH 0.2
#define LONGEST_HARMLESS_LOSS 0.25

/* The mean of the frames about its time, or the line between the two beside it. */
static outline_point point_at(const frames *f, size_t frame, size_t end, double time,
                              double spacing)
{
    const sample *all = ITEMS(f->samples, sample), *before = all + frame;
    const sample *after = frame + 1 < end ? before + 1 : before;
    const double apart = after->time - before->time;
    outline_point p = {time, before->diameter, frame, false,
                       apart > f->interval + fmax(f->interval, LONGEST_HARMLESS_LOSS)};
    if (apart > 0)
        p.diameter += (after->diameter - before->diameter) * (time - before->time) / apart;
    if (f->interval > 0.5 * spacing)
        return p;
    double sum = 0, count = 0;
    for (size_t i = frame; i < end && all[i].time < time + spacing && !p.is_bridged; i++, count++)
        sum += all[i].diameter;
    p.diameter = count > 0 ? sum / count : p.diameter;
    return p;
}

static void space_evenly(const frames *f, outline *o)
{
    const sample *all = ITEMS(f->samples, sample);
    const size_t count = ITEM_COUNT(f->samples, sample);
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && !all[end].follows_break;)
            end++;
        const double steps = (all[end - 1].time - all[first].time) / o->spacing;
        for (size_t k = 0, frame = first; (double)k <= steps + 1e-6 && !o->points.failed; k++) {
            const double time = all[first].time + (double)k * o->spacing;
            while (frame + 1 < end && all[frame + 1].time <= time)
                frame++;
            outline_point p = point_at(f, frame, end, time, o->spacing);
            p.follows_break = k == 0;
            buffer_add(&o->points, &p, sizeof p);
        }
    }
}

size_t end_of_part(const outline *o, size_t first)
{
    do
        first++;
    while (first < ITEM_COUNT(o->points, outline_point) &&
           !ITEMS(o->points, outline_point)[first].follows_break);
    return first;
}

/* In a sorted window, puts one value in the place of another. */
static void exchange(double *window, size_t width, double old, double new)
{
    size_t at = 0;
    while (at + 1 < width && window[at] != old)
        at++;
    for (; at > 0 && window[at - 1] > new; at--)
        window[at] = window[at - 1];
    for (; at + 1 < width && window[at + 1] < new; at++)
        window[at] = window[at + 1];
    window[at] = new;
}

/* Near an end the window stays whole, or the noise there would be greater. */
static void filter(outline_point *points, size_t count, size_t reach, bool takes_median,
                   double *copy)
{
    double window[2 * (int)(LONGEST_SPIKE / CLOSEST_SPACING) + 3];
    const size_t width = 2 * reach + 1 < count ? 2 * reach + 1 : count;
    for (size_t i = 0; i < count; i++)
        copy[i] = points[i].diameter;
    memcpy(window, copy, width * sizeof *window);
    (void)median_of(window, width);
    for (size_t i = 0, low = 0; i < count; i++) {
        if (i > low + reach && low + width < count) {
            exchange(window, width, copy[low], copy[low + width]);
            low++;
        }
        double sum = 0;
        for (size_t k = 0; k < width && !takes_median; k++)
            sum += window[k];
        points[i].diameter = takes_median ? window[width / 2] : sum / (double)width;
    }
}

lymphcl_code draw_outline(const frames *f, outline *out)
{
    *out = (outline){.spacing = fmax(f->interval, CLOSEST_SPACING)};
    space_evenly(f, out);
    TRY(buffer_check(&out->points));
    const size_t count = ITEM_COUNT(out->points, outline_point);
    double *copy = calloc(count + 1, sizeof *copy);
    if (!copy)
        return out_of_memory();
    /* A single point that lasts for half of the longest spike or more may be a whole beat. */
    out->reach = out->spacing < 0.35 ? (size_t)(1.001 * LONGEST_SPIKE / out->spacing) : 0;
    for (size_t first = 0, end; first < count; first = end) {
        end = end_of_part(out, first);
        outline_point *part = ITEMS(out->points, outline_point) + first;
        filter(part, end - first, out->reach, true, copy);
        filter(part, end - first, (size_t)(1.001 * MEAN_REACH / out->spacing), false, copy);
    }
    free(copy);
    /* A median scatters by a quarter more than a mean, and the mean after it takes some of that. */
    const double width = 2 * (double)out->reach + 1;
    out->noise = f->noise * (out->reach ? 1.15 : 1) / sqrt(width * out->spacing / f->interval);
    /* The median of rounded values moves by whole steps. */
    const double unrounded = 2 * out->noise * sqrt(log(1e3 * (1 + (double)count / width)));
    out->noise_depth = 0.5 * f->quantum + fmax(f->quantum, unrounded);
    return LYMPHCL_OK;
}
