/* The frames give an outline, whose dips are judged by their rhythm. EDD and ESD then come from the
 * frames again. */
#include "recording/contractions.h"

#include <math.h>
#include <stdlib.h>

/* The share of the diameter below which no dip of the outline counts. */
#define FAINTEST 0.01
/* The outline keeps at least this share of a short beat's depth. */
#define KEPT_DEPTH 0.4
/* In seconds: the most that an extreme of the frames lies from that of the outline. */
#define NEAR 0.6
/* In seconds between two. */
#define FEW_FRAMES 0.2
#define FRAMES_THAT_SHOW_TIPS 0.11

typedef struct {
    frames frames;
    outline outline;
    buffer dips;
} search;

static const outline_point *points_of(const search *h)
{
    return ITEMS(h->outline.points, outline_point);
}

/* How far the outline moves within twice its reach of a point; infinite so near to a break. */
static double swing_around(const outline *o, size_t at)
{
    const outline_point *p = ITEMS(o->points, outline_point);
    const size_t reach = 2 * o->reach;
    double low = INFINITY, high = -INFINITY;
    if (at < reach || at + reach >= ITEM_COUNT(o->points, outline_point))
        return INFINITY;
    for (size_t i = at - reach; i <= at + reach; i++) {
        low = fmin(low, p[i].diameter);
        high = p[i].follows_break ? INFINITY : fmax(high, p[i].diameter);
    }
    return high - low;
}

/* A rounded spike has no jump to give it away, but it lies far from an outline that is level. So
 * may the tip of a short beat, which is spared. */
static void drop_rounded_spikes(search *h, double *scratch, buffer *rejected)
{
    sample *all = ITEMS(h->frames.samples, sample);
    const outline_point *p = points_of(h);
    const size_t count = ITEM_COUNT(h->outline.points, outline_point);
    for (size_t i = 0; i < count; i++)
        scratch[i] = fabs(all[p[i].frame].diameter - p[i].diameter);
    const double far = fmax(fmax(3 * FAINTEST * h->frames.diameter, 6 * h->frames.noise),
                            9 * median_of(scratch, count));
    double last = -INFINITY;
    const dip *d = ITEMS(h->dips, dip), *end = d + ITEM_COUNT(h->dips, dip);
    for (size_t i = 0; i + 1 < count; i++) {
        while (d < end && (d->kind == EVENT_NOISE || p[d->trough].time + NEAR < p[i].time))
            d++;
        const bool is_tip = d < end && p[d->trough].time - NEAR <= p[i].time;
        for (size_t k = p[i].frame; k < p[i + 1].frame && !is_tip; k++) {
            const double off = fabs(all[k].diameter - p[i].diameter);
            if (!(off > far && swing_around(&h->outline, i) < 0.4 * off))
                continue;
            const rejected_event spike = {EVENT_SPIKE, all[k].time, all[k].diameter};
            if (spike.time - last > LONGEST_SPIKE)
                buffer_add(rejected, &spike, sizeof spike);
            last = spike.time;
            all[k].diameter = NAN;
        }
    }
}

static bool is_beside(const search *h, size_t at, size_t neighbour, double time, double reach)
{
    const sample *all = ITEMS(h->frames.samples, sample);
    return neighbour < ITEM_COUNT(h->frames.samples, sample) &&
           !all[at > neighbour ? at : neighbour].follows_break &&
           fabs(all[neighbour].time - time) < reach;
}

/* The highest mean of successive frames near a point, or with a `sign` of -1 the lowest. A few
 * frames would give the extreme of the noise, so a mean must win by three of its standard errors.
 */
static double level_at(const search *h, outline_point near, double sign, double *time)
{
    const sample *all = ITEMS(h->frames.samples, sample);
    const double reach = fmax(NEAR, 1.5 * h->frames.interval);
    size_t first = near.frame, last = near.frame;
    while (is_beside(h, first, first - 1, near.time, reach))
        first--;
    while (is_beside(h, last, last + 1, near.time, reach))
        last++;
    double best = -INFINITY, level = near.diameter;
    *time = near.time;
    for (size_t width = 1; width <= last + 1 - first; width += 1 + width / 2) {
        double sum = 0, count = 0;
        for (size_t i = first; i <= last; i++) {
            const double gained = all[i].diameter,
                         lost = i >= first + width ? all[i - width].diameter : NAN;
            sum += (isnan(gained) ? 0 : gained) - (isnan(lost) ? 0 : lost);
            count += !isnan(gained) - !isnan(lost);
            const double score = sign * sum / count - 3 * h->frames.noise / sqrt(count);
            if (i + 1 < first + width || count == 0 || !(score > best))
                continue;
            best = score;
            level = sum / count;
            *time = all[i - width / 2].time;
        }
    }
    return level;
}

static contraction measure_beat(const search *h, const dip *d)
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
    c.edd = level_at(h, p[shoulder > d->top + back / 2 ? shoulder - back / 2 : shoulder], 1,
                     &c.edd_time);
    c.esd = level_at(h, p[d->trough], -1, &c.esd_time);
    return c;
}

/* The user's least amplitude is one of the frames, and so is tested on them. */
static void keep_deeper(search *h, double least_amplitude)
{
    dip *all = ITEMS(h->dips, dip);
    size_t kept = 0;
    for (size_t k = 0; k < ITEM_COUNT(h->dips, dip); k++) {
        const contraction c = measure_beat(h, &all[k]);
        if (c.edd - c.esd >= least_amplitude)
            all[kept++] = all[k];
    }
    buffer_truncate(&h->dips, kept * sizeof *all);
}

static void report_dips(const search *h, findings_in_trace *found)
{
    for (size_t k = 0; k < ITEM_COUNT(h->dips, dip); k++) {
        const dip *d = &ITEMS(h->dips, dip)[k];
        const contraction c = measure_beat(h, d);
        if (d->kind == EVENT_BEAT)
            buffer_add(&found->contractions, &c, sizeof c);
        else if (d->kind != EVENT_NOISE)
            buffer_add(&found->rejected, &(rejected_event){d->kind, c.esd_time, c.esd},
                       sizeof(rejected_event));
    }
}

static lymphcl_code judge_above(search *h, double noise_depth, double given, search_report *report)
{
    const bool is_given = !isnan(given);
    const double clear =
        fmax(noise_depth, is_given ? KEPT_DEPTH * given : FAINTEST * h->frames.diameter);
    report->least_amplitude = fmax(clear, given);
    buffer_truncate(&h->dips, 0);
    TRY(find_dips(&h->outline, is_given ? clear : 0.6 * clear, &h->dips));
    if (is_given)
        keep_deeper(h, given);
    return judge_dips(&h->outline, clear, is_given, &h->dips, &report->rhythm);
}

/* Where frames are few, the beats themselves pass for noise. Only a steady rhythm shows that. */
static lymphcl_code judge(search *h, double given, search_report *report)
{
    const double noise_depth = h->outline.noise_depth;
    for (int share = 1; share <= 8 && h->frames.interval > FEW_FRAMES; share *= 2) {
        TRY(judge_above(h, noise_depth / share, given, report));
        if (report->rhythm.is_steady && isnan(report->rhythm.other_rate))
            return LYMPHCL_OK;
    }
    return judge_above(h, noise_depth, given, report);
}

static lymphcl_code search_frames(search *h, double given, findings_in_trace *found,
                                  search_report *report)
{
    TRY(draw_outline(&h->frames, &h->outline));
    TRY(judge(h, given, report));
    double *scratch = calloc(ITEM_COUNT(h->outline.points, outline_point), sizeof *scratch);
    if (!scratch)
        return out_of_memory();
    if (h->outline.reach > 0)
        drop_rounded_spikes(h, scratch, &found->rejected);
    free(scratch);
    report_dips(h, found);
    TRY(buffer_check(&found->rejected));
    return buffer_check(&found->contractions);
}

static lymphcl_code search_samples(const sample *samples, size_t count, double interval,
                                   double given, bool keeps_spikes, findings_in_trace *found,
                                   search_report *report)
{
    enum { FEWEST_FRAMES = 5 };
    search h = {0};
    *report = (search_report){.least_amplitude = NAN, .rhythm = NO_RHYTHM};
    lymphcl_code code =
        take_frames(samples, count, interval, keeps_spikes ? NULL : &found->rejected, &h.frames);
    count = ITEM_COUNT(h.frames.samples, sample);
    if (code == LYMPHCL_OK && count >= FEWEST_FRAMES)
        code = search_frames(&h, given, found, report);
    report->diameter = moments_of(count ? &ITEMS(h.frames.samples, sample)->diameter : NULL, count,
                                  DOUBLES_IN_SAMPLE);
    report->frame_interval = h.frames.interval;
    report->gaps = h.frames.gaps;
    buffer_free(&h.frames.samples);
    buffer_free(&h.outline.points);
    buffer_free(&h.dips);
    return code;
}

/* Where frames are few, the tip of a short beat jumps away and back too. Then most of the spikes
 * lie below the ESD of a beat, which those of a camera would not do. */
static bool are_tips_of_beats(const findings_in_trace *found, size_t first_beat, size_t first_event)
{
    const size_t beats = ITEM_COUNT(found->contractions, contraction);
    size_t spikes = 0, tips = 0;
    for (size_t k = first_event, at = first_beat; k < ITEM_COUNT(found->rejected, rejected_event);
         k++) {
        const rejected_event *e = &ITEMS(found->rejected, rejected_event)[k];
        const contraction *all = ITEMS(found->contractions, contraction);
        while (at < beats && all[at].esd_time + NEAR < e->time)
            at++;
        spikes += e->kind == EVENT_SPIKE;
        tips += e->kind == EVENT_SPIKE && at < beats && all[at].esd_time - NEAR < e->time &&
                e->diameter < all[at].esd;
    }
    return tips >= 2 && 4 * tips > 3 * spikes;
}

lymphcl_code find_contractions(const sample *samples, size_t count, double interval,
                               double least_amplitude, findings_in_trace *found,
                               search_report *report)
{
    const size_t beats = ITEM_COUNT(found->contractions, contraction),
                 events = ITEM_COUNT(found->rejected, rejected_event);
    TRY(search_samples(samples, count, interval, least_amplitude, false, found, report));
    if (report->frame_interval < FRAMES_THAT_SHOW_TIPS || !are_tips_of_beats(found, beats, events))
        return LYMPHCL_OK;
    buffer_truncate(&found->contractions, beats * sizeof(contraction));
    buffer_truncate(&found->rejected, events * sizeof(rejected_event));
    return search_samples(samples, count, interval, least_amplitude, true, found, report);
}
