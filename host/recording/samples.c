#include "recording/samples.h"

#include "analysis/statistics.h"
#include "base/warnings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A sample that stands alone by this share of the diameter is no contraction, */
#define SPIKE 0.25
/* unless samples are so far apart [s] that one could be. */
#define SPARSE 0.15

double median_of(double *values, size_t count)
{
    return percentile(values, sort_known(values, count), 50);
}

double median_around(const double *values, size_t count, size_t at)
{
    enum { REACH = 2 };
    const size_t first = at > REACH ? at - REACH : 0,
                 end = at + REACH < count ? at + REACH + 1 : count;
    double near[2 * REACH + 1];
    memcpy(near, values + first, (end - first) * sizeof *near);
    return median_of(near, end - first);
}

static lymphcl_code usual_interval(const sample *all, size_t count, double *interval)
{
    double *steps = calloc(count, sizeof *steps);
    if (!steps)
        return out_of_memory();
    size_t known = 0;
    for (size_t i = 1, first = 0; i < count; i++) {
        if (all[i].time == all[first].time)
            continue;
        if (all[i].time > all[first].time)
            steps[known++] = (all[i].time - all[first].time) / (double)(i - first);
        first = i;
    }
    *interval = median_of(steps, known);
    free(steps);
    return LYMPHCL_OK;
}

static void spread_equal_times(sample *all, size_t count, double interval)
{
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && all[end].time == all[first].time;)
            end++;
        const double room =
            end < count ? (all[end].time - all[first].time) / (double)(end - first) : interval;
        for (size_t i = first + 1; i < end; i++)
            all[i].time += (double)(i - first) * fmin(room, 2 * interval);
    }
}

lymphcl_code mend_clock(buffer *samples, const char *name, buffer *warnings, double *interval)
{
    sample *all = ITEMS(*samples, sample);
    const size_t count = ITEM_COUNT(*samples, sample);
    TRY(usual_interval(all, count, interval));
    if (!(*interval > 0))
        return bad_input(
            "%s: the time never advances in its %zu rows; name the column of time with --time",
            name, count);
    size_t kept = 1, restarts = 0;
    double shift = 0, last = all->time;
    for (size_t i = 1; i < count; i++) {
        sample now = all[i];
        /* A row that is only a little late is out of order, and no new start. */
        if (now.time < last && last - now.time < 5 * *interval && !now.follows_break)
            continue;
        now.follows_break |= now.time < last;
        if (now.time < last) {
            shift += last + *interval - now.time;
            restarts++;
        }
        last = now.time;
        now.time += shift;
        all[kept++] = now;
    }
    buffer_truncate(samples, kept * sizeof *all);
    spread_equal_times(all, kept, *interval);
    if (restarts > 0)
        add_warning(warnings,
                    "%s: the clock restarts %zu time%s; the parts are joined end to end, and no "
                    "beat spans two",
                    name, restarts, restarts == 1 ? "" : "s");
    if (kept < count)
        add_warning(warnings, "%s: %zu rows are out of order in time, and are left out", name,
                    count - kept);
    return LYMPHCL_OK;
}

void drop_spikes(buffer *samples, double interval, const char *name, buffer *warnings)
{
    enum { WINDOW = 5, MIDDLE = 2 };
    sample *all = ITEMS(*samples, sample), *held[WINDOW] = {0};
    double diameters[WINDOW] = {0};
    size_t spikes = 0;
    for (size_t i = 0; interval <= SPARSE && i < ITEM_COUNT(*samples, sample); i++) {
        if (isnan(all[i].diameter))
            continue;
        for (size_t k = 0; k + 1 < WINDOW; k++) {
            held[k] = held[k + 1];
            diameters[k] = diameters[k + 1];
        }
        held[WINDOW - 1] = &all[i];
        diameters[WINDOW - 1] = all[i].diameter;
        const double usual = held[0] ? median_around(diameters, WINDOW, MIDDLE) : NAN;
        if (held[MIDDLE] && fabs(diameters[MIDDLE] - usual) > SPIKE * usual) {
            held[MIDDLE]->diameter = NAN;
            spikes++;
        }
    }
    if (spikes > 0)
        add_warning(warnings,
                    "%s: %zu single diameters jump by over a quarter and back, and are left out",
                    name, spikes);
}
