/* The frames give an outline, whose dips are judged by their rhythm. EDD and ESD then come from the
 * frames again. */
#include "recording/contractions.h"

#include <math.h>
#include <stdlib.h>

/* The share of the diameter below which no dip of the outline counts. */
#define FAINTEST 0.01
/* Breathing, or an edge that wanders, can make beats of less than this share of it. */
#define SLIGHT 0.035
/* The outline keeps at least this share of a short beat's depth. */
#define KEPT_DEPTH 0.4
/* In seconds: the most that an extreme of the frames lies from that of the outline. */
#define NEAR 0.6
/* In seconds between two. */
#define FEW_FRAMES 0.2
#define FRAMES_THAT_SHOW_TIPS 0.15
#define FRAMES_THAT_SMOOTH_TIPS 0.06

typedef struct {
    frames frames;
    outline outline;
    buffer dips;
} search;

static const outline_point *points_of(const search *h)
{
    return ITEMS(h->outline.points, outline_point);
}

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

/* The tip of a short beat comes while its outline is still falling. */
static double earliest_tip(const search *h, const dip *d)
{
    return fmin(points_of(h)[d->trough].time - NEAR, d->time - NEAR / 2);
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
        const double lowest = points_of(h)[dips[k].trough].diameter -
                              longest * fmax(dips[k].depth, dips[k].usual) - 3 * h->frames.noise;
        (void)tip_of(h, &dips[k], &first, &end);
        for (size_t i = first; i < end && dips[k].kind == EVENT_BEAT; i++)
            if (all[i].diameter < lowest)
                drop_spike(h, i, rejected);
    }
}

/* A rounded spike has no jump to give it away, but it lies far outside the outline around it. So
 * may the tip of a short beat, which is judged apart. */
static void drop_rounded_spikes(search *h, double *scratch, buffer *rejected)
{
    sample *all = ITEMS(h->frames.samples, sample);
    const outline_point *p = points_of(h);
    const size_t count = ITEM_COUNT(h->outline.points, outline_point);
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
}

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
    c.edd = level_at(h, p[shoulder > d->top + back / 2 ? shoulder - back / 2 : shoulder], INFINITY,
                     1, &c.edd_time);
    c.esd = level_at(h, p[d->trough], earliest_tip(h, d), -1, &c.esd_time);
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

static bool lacks_its_tip(const search *h, const dip *d)
{
    const outline_point *p = points_of(h);
    bool lacks = false;
    for (size_t i = d->trough; i > d->top && p[i].time > d->time; i--)
        lacks |= p[i].is_bridged;
    for (size_t i = d->trough; i < ITEM_COUNT(h->outline.points, outline_point) &&
                               p[i].time < p[d->trough].time + NEAR / 2;
         i++)
        lacks |= p[i].is_bridged;
    return lacks;
}

static void report_dips(const search *h, findings_in_trace *found, search_report *report)
{
    double beats = 0, shares = 0, lacking = 0;
    for (size_t k = 0; k < ITEM_COUNT(h->dips, dip); k++) {
        const dip *d = &ITEMS(h->dips, dip)[k];
        const contraction c = measure_beat(h, d);
        if (d->kind == EVENT_BEAT) {
            buffer_add(&found->contractions, &c, sizeof c);
            beats++;
            shares += 1 - c.esd / c.edd;
            lacking += lacks_its_tip(h, d);
        } else if (d->kind != EVENT_NOISE) {
            buffer_add(&found->rejected, &(rejected_event){d->kind, c.esd_time, c.esd},
                       sizeof(rejected_event));
        }
    }
    report->is_slight = shares < SLIGHT * beats;
    report->lacks_tips = lacking >= fmax(2, 0.4 * beats);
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

/* Where frames are few, the beats themselves pass for noise, and so does a ripple that is nearly as
 * quick as the frames. Only a steady rhythm shows that. */
static lymphcl_code judge(search *h, double given, search_report *report)
{
    const double noise_depth = h->outline.noise_depth;
    const bool may_be_less =
        h->frames.interval > FEW_FRAMES || noise_depth > 2 * SLIGHT * h->frames.diameter;
    for (int share = 1; share <= 8 && may_be_less; share *= 2) {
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
    report_dips(h, found, report);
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
    return 4 * tips > 3 * spikes;
}

lymphcl_code find_contractions(const sample *samples, size_t count, double interval,
                               double least_amplitude, findings_in_trace *found,
                               search_report *report)
{
    const size_t beats = ITEM_COUNT(found->contractions, contraction),
                 events = ITEM_COUNT(found->rejected, rejected_event);
    TRY(search_samples(samples, count, interval, least_amplitude, false, found, report));
    if (report->frame_interval < FRAMES_THAT_SMOOTH_TIPS ||
        !are_tips_of_beats(found, beats, events))
        return LYMPHCL_OK;
    buffer_truncate(&found->contractions, beats * sizeof(contraction));
    buffer_truncate(&found->rejected, events * sizeof(rejected_event));
    return search_samples(samples, count, interval, least_amplitude, true, found, report);
}
