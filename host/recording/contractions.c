/* The frames give an outline, whose dips are judged by their rhythm. EDD and ESD then come from the
 * frames again. */
#include "recording/contractions.h"

#include "recording/extremes.h"
#include "recording/rounded_spikes.h"

#include <math.h>

/* Breathing, or an edge that wanders, can make beats of less than this share of it. */
#define SLIGHT 0.035
/* The outline keeps at least this share of a short beat's depth. */
#define KEPT_DEPTH 0.4
/* In seconds between two. */
#define FEW_FRAMES 0.2
#define FRAMES_THAT_SMOOTH_TIPS 0.06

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
        if (d->kind == EVENT_NOISE)
            continue;
        const contraction c = measure_beat(h, d);
        if (d->kind == EVENT_BEAT) {
            buffer_add(&found->contractions, &c, sizeof c);
            beats++;
            shares += 1 - c.esd / c.edd;
            lacking += lacks_its_tip(h, d);
        } else {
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
    if (h->outline.reach > 0)
        TRY(drop_rounded_spikes(h, &found->rejected));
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
