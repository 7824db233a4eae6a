#include "recording/rhythm.h"

#include "analysis/statistics.h"

#include <math.h>
#include <stdlib.h>

#define NEIGHBOURHOOD 60.0 /* s, to each side */
/* A dip that is this many times as deep as the usual beat is something else. */
#define FAR_LARGER 3.0
/* A period that differs from those around it by more than this factor does not fit them. */
#define WIDEST_SCATTER 1.55
/* A lower misfit than this is that of a steady rhythm. */
#define STEADY 0.03

/* The shares of the usual depth at which beats may be divided from lesser dips. */
static const double cuts[] = {0.12, 0.16, 0.21, 0.3, 0.38, 0.47, 0.57, 0.68};
enum { CUTS = COUNT_OF(cuts), USUAL_CUT = 3, FEWEST_IN_STEADY_RHYTHM = 7 };

typedef struct {
    const outline *outline;
    dip *dips;
    size_t count;
    double clear, least; /* the depths of a dip that is a beat by itself, and by its rhythm */
    double *scratch;
} jury;

/* The beats at one cut. */
typedef struct {
    size_t count;
    double rate, misfit;
} train;

static double time_at(const jury *j, size_t point)
{
    return ITEMS(j->outline->points, outline_point)[point].time;
}

static double last_time(const jury *j)
{
    return time_at(j, ITEM_COUNT(j->outline->points, outline_point) - 1);
}

/* The third deepest if it has company, so that one or two large events do not set the measure. */
static double usual_among(const jury *j, size_t first, size_t end)
{
    enum { COMPANY = 5 };
    double deepest[COMPANY] = {0};
    for (const dip *d = j->dips + first; d < j->dips + end; d++) {
        double depth = d->depth > j->clear ? d->depth : 0;
        for (size_t k = 0; k < COMPANY; k++) {
            const double lesser = fmin(depth, deepest[k]);
            deepest[k] = fmax(depth, deepest[k]);
            depth = lesser;
        }
    }
    if (FAR_LARGER * deepest[COMPANY - 1] > deepest[2] || FAR_LARGER * deepest[2] > deepest[0])
        return deepest[2];
    return FAR_LARGER * deepest[1] > deepest[0] ? deepest[1] : deepest[0];
}

/* It follows slow changes, but not down to the ripple in a long pause. */
static void find_usual_depths(const jury *j)
{
    for (size_t k = 0, first = 0, end = 0; k < j->count; k++) {
        while (j->dips[first].time < j->dips[k].time - NEIGHBOURHOOD)
            first++;
        while (end < j->count && j->dips[end].time <= j->dips[k].time + NEIGHBOURHOOD)
            end++;
        j->dips[k].usual = usual_among(j, first, end);
        j->scratch[k] = j->dips[k].usual > 0 ? j->dips[k].usual : NAN;
    }
    const double overall = percentile(j->scratch, sort_known(j->scratch, j->count), 75);
    for (dip *d = j->dips; d < j->dips + j->count; d++)
        d->usual = d->usual > 0 ? fmax(d->usual, 0.3 * overall) : INFINITY;
}

static event_kind kind_at(const jury *j, const dip *d, size_t cut)
{
    const double least = cut < USUAL_CUT ? j->least : j->clear;
    if (d->depth > FAR_LARGER * d->usual || d->fall > 1.5 * FAR_LARGER * d->usual)
        return EVENT_LARGE;
    if (d->depth > fmax(least, cuts[cut] * d->usual))
        return EVENT_BEAT;
    return d->depth > fmax(j->clear, cuts[0] * d->usual) ? EVENT_SHALLOW : EVENT_NOISE;
}

static double misfit_of(double ratio)
{
    return fmin(0.5, fmax(0, fabs(log(ratio)) - 0.3));
}

/* Successive periods of a real vessel differ by up to a third. A beat too many or too few makes
 * them differ twofold. No period spans a large event. Silence at either end counts like a long
 * period. */
static train divide_at(const jury *j, size_t cut)
{
    train t = {0};
    const dip *last = NULL;
    double before = NAN, time = 0, periods = 0, start = NAN, end = NAN;
    for (dip *d = j->dips; d < j->dips + j->count; d++) {
        d->kind = kind_at(j, d, cut);
        d->period =
            d->kind == EVENT_BEAT && last && last->part == d->part ? d->time - last->time : NAN;
        last = d->kind == EVENT_LARGE ? NULL : last;
        end = d->kind == EVENT_LARGE || d->kind == EVENT_BEAT ? d->time : end;
        start = isnan(start) ? end : start;
        if (d->kind != EVENT_BEAT)
            continue;
        t.count++;
        last = d;
        if (isnan(d->period))
            continue;
        t.misfit += isnan(before) ? 0 : misfit_of(d->period / before);
        before = d->period;
        time += d->period;
        periods++;
    }
    t.rate = 60 * periods / time;
    if (periods < 3)
        return (train){t.count, t.rate, INFINITY};
    const double silences[] = {start - time_at(j, 0), last_time(j) - end};
    for (size_t k = 0; k < COUNT_OF(silences); k++)
        t.misfit += 0.5 * fmax(0, (silences[k] - 2) * t.rate / 60 - 1.2);
    t.misfit /= periods;
    return t;
}

/* The cut that gives the steadiest rhythm. Unusual cuts have to be clearly better, and an uneven
 * rhythm is no reason for one. */
static size_t steadiest_cut(const train *trains)
{
    size_t best = USUAL_CUT;
    double least = trains[best].misfit;
    for (size_t cut = 0; cut < CUTS && isfinite(trains[USUAL_CUT].misfit); cut++) {
        const double away = fabs(log(cuts[cut] / cuts[USUAL_CUT]));
        const double misfit = trains[cut].misfit * (1 + 0.5 * away) + 1e-4 * away;
        if (misfit < least && trains[cut].misfit < fmax(STEADY, 0.5 * trains[USUAL_CUT].misfit)) {
            best = cut;
            least = misfit;
        }
    }
    return best;
}

/* Deep dips may keep a steady rhythm among shallow ones that keep another. The shallow ones are
 * beats too if they are neither much shallower nor as quick as breathing. */
static size_t choose_cut(const jury *j, rhythm_report *report)
{
    const double quickest_of_uneven_beats = 24;
    train trains[CUTS];
    for (size_t cut = 0; cut < CUTS; cut++)
        trains[cut] = divide_at(j, cut);
    const size_t best = steadiest_cut(trains);
    for (size_t other = CUTS; other-- > 0;) {
        const size_t low = other < best ? other : best, high = other < best ? best : other;
        const double ratio = trains[low].rate / trains[high].rate;
        if (!(trains[other].misfit < STEADY && ratio > 1.7))
            continue;
        const bool are_beats = trains[low].misfit < 3 * STEADY &&
                               trains[low].rate < quickest_of_uneven_beats &&
                               (ratio < 2.3 || (ratio < 3.3 && low >= USUAL_CUT));
        report->other_rate = trains[are_beats ? high : low].rate;
        return are_beats ? low : high;
    }
    return best;
}

static double median_period(const jury *j, size_t first, size_t end)
{
    for (size_t k = first; k < end; k++)
        j->scratch[k - first] = j->dips[k].period;
    return median_of(j->scratch, end - first);
}

/* That of a few beats to each side, since a vessel may slowly change its rate. */
static double period_around(const jury *j, size_t at)
{
    enum { BEATS = 4 };
    size_t first = at, end = at + 1;
    for (int seen = 0; first > 0 && seen < BEATS;)
        seen += j->dips[--first].kind == EVENT_BEAT;
    for (int seen = 0; end < j->count && seen < BEATS;)
        seen += j->dips[end++].kind == EVENT_BEAT;
    return median_period(j, first, end);
}

/* Whether the baseline has moved between two beats by more than their depth, or frames are missing
 * where one beat would lie. Either can hide a beat, and the first can feign one. */
static bool is_disturbed(const jury *j, const dip *from, const dip *to, double periods)
{
    const outline_point *p = ITEMS(j->outline->points, outline_point);
    double low = INFINITY, high = -INFINITY;
    bool is_bridged = false;
    for (size_t i = from->top; i <= to->trough; i++) {
        low = fmin(low, p[i].diameter);
        high = fmax(high, p[i].diameter);
        is_bridged |= p[i].is_bridged;
    }
    return high - low > 1.6 * fmax(from->usual, to->usual) ||
           (is_bridged && fabs(periods - 2) < 0.5);
}

static void note_first(double *kept, double time)
{
    *kept = isnan(*kept) ? time : *kept;
}

static void check_periods(const jury *j, rhythm_report *report)
{
    const dip *last = NULL;
    for (dip *d = j->dips; d < j->dips + j->count; d++) {
        if (d->kind == EVENT_LARGE)
            note_first(&report->disturbance, d->time);
        if (d->kind != EVENT_BEAT)
            continue;
        const double periods = d->period / period_around(j, (size_t)(d - j->dips));
        if (last && fabs(log(periods)) > log(WIDEST_SCATTER)) {
            const bool is_explained = is_disturbed(j, last, d, periods);
            note_first(is_explained ? &report->disturbance : &report->irregularity, last->time);
            d->period = is_explained ? NAN : d->period;
        }
        if (!last && d->time - time_at(j, 0) > 2 + 2.5 * 60 / report->usual_rate)
            note_first(&report->irregularity, time_at(j, 0));
        last = d;
    }
    if (last && last_time(j) - last->time > 2 + 2.5 * 60 / report->usual_rate)
        note_first(&report->irregularity, last->time);
}

/* Doubts that rest on the depths. */
static void check_depths(const jury *j, rhythm_report *report)
{
    double counts[EVENT_NOISE + 1] = {0}, faint = 0;
    for (const dip *d = j->dips; d < j->dips + j->count; d++) {
        counts[d->kind]++;
        faint += d->kind == EVENT_BEAT && d->depth < 1.5 * j->clear;
    }
    report->is_faint = faint > 0.5 * counts[EVENT_BEAT];
    if (counts[EVENT_SHALLOW] >= fmax(3, 0.5 * counts[EVENT_BEAT]))
        note_first(&report->other_rate, 60 * (counts[EVENT_BEAT] + counts[EVENT_SHALLOW]) /
                                            (last_time(j) - time_at(j, 0)));
}

/* What is left of a quick ripple counts as noise from here on. */
static void set_ripple_aside(jury *j, rhythm_report *report)
{
    size_t count = 0;
    for (const dip *d = j->dips; d < j->dips + j->count; d++)
        if (d->kind == EVENT_BEAT)
            j->scratch[count++] = d->depth;
    report->has_ripple = true;
    report->other_rate = NAN;
    j->least = j->clear = 2 * median_of(j->scratch, count);
}

lymphcl_code judge_dips(const outline *o, double clear, bool takes_all, buffer *dips,
                        rhythm_report *report)
{
    jury j = {o, ITEMS(*dips, dip), ITEM_COUNT(*dips, dip), clear, 0, NULL};
    *report = NO_RHYTHM;
    if (j.count == 0)
        return LYMPHCL_OK;
    j.scratch = calloc(j.count, sizeof(double));
    if (!j.scratch)
        return out_of_memory();
    for (int turn = 0; turn < 2; turn++) {
        find_usual_depths(&j);
        for (dip *d = j.dips; takes_all && d < j.dips + j.count; d++)
            d->usual = fmax(d->depth, d->fall / FAR_LARGER);
        const train beats = divide_at(&j, takes_all ? USUAL_CUT : choose_cut(&j, report));
        report->is_steady = beats.misfit < STEADY && beats.count >= FEWEST_IN_STEADY_RHYTHM;
        report->usual_rate = 60 / median_period(&j, 0, j.count);
        if (turn > 0 || takes_all || !(report->usual_rate > QUICKEST_RHYTHM))
            break;
        set_ripple_aside(&j, report);
    }
    check_periods(&j, report);
    check_depths(&j, report);
    free(j.scratch);
    return LYMPHCL_OK;
}
