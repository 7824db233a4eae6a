#include "recording/clock.h"

#include "base/warnings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Returns 12 for PM, 0 for AM, and NaN for neither. */
static double half_of_day(const char *text)
{
    char letters[3] = "";
    for (size_t count = 0; *text && count < 2; text++)
        if ((*text | 0x20) >= 'a' && (*text | 0x20) <= 'z')
            letters[count++] = *text;
    return same_word(letters, "PM") ? 12 : same_word(letters, "AM") ? 0 : NAN;
}

double read_time_of_day(const char *cell, bool *is_stamp)
{
    short_text text = excerpt(cell);
    char *start = strchr(text.text, ':');
    *is_stamp = cell_is_date(cell);
    if (!start)
        return *is_stamp && strlen(cell) <= strlen("2026-03-05") ? 0 : NAN;
    char *comma = strchr(start, ',');
    if (comma)
        *comma = '.';
    while (start > text.text && is_digit(start[-1]))
        start--;
    double parts[3] = {0}, seconds = 0;
    size_t count = 0;
    const char *at = read_number(start, &parts[count++]);
    while (at && count < COUNT_OF(parts) && *at == ':')
        at = is_digit(at[1]) ? read_number(at + 1, &parts[count++]) : NULL;
    const double half = at ? half_of_day(at) : NAN;
    *is_stamp = start - text.text > 1 || !isnan(half);
    if (!at || *at == ':' || (*at && !*is_stamp))
        return NAN;
    parts[0] = isnan(half) ? parts[0] : fmod(parts[0], 12) + half;
    for (size_t k = 0; k < (*is_stamp ? COUNT_OF(parts) : count); k++)
        seconds = 60 * seconds + parts[k];
    return seconds;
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
    /* Under a rounded clock, the first rows need not fill their tick. */
    const size_t partial = known > 1;
    *interval = median_of(steps + partial, known - partial);
    free(steps);
    return LYMPHCL_OK;
}

/* Returns the longest tick of the clock that held several rows. */
static double spread_equal_times(sample *all, size_t count, double interval)
{
    double longest = 0;
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && all[end].time == all[first].time;)
            end++;
        const double rows = (double)(end - first),
                     room = end < count ? (all[end].time - all[first].time) / rows : interval;
        const double step = fmin(room, first > 0 ? 2 * interval : interval);
        const double start =
            all[first].time +
            (first == 0 && rows > 1 && rows * room < 61 ? rows * (room - step) : 0);
        longest = fmax(longest, (rows - 1) * step);
        for (size_t i = first; i < end; i++)
            all[i].time = start + (double)(i - first) * step;
    }
    return longest;
}

static lymphcl_code mend_clock(buffer *samples, const char *name, buffer *warnings,
                               double *interval)
{
    sample *all = ITEMS(*samples, sample);
    const size_t count = ITEM_COUNT(*samples, sample);
    TRY(usual_interval(all, count, interval));
    if (!(*interval > 0))
        return bad_input("%s: the time never advances in its %zu rows; name the column of time "
                         "with --time, or give the frames in a second with --rate",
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
    if (spread_equal_times(all, kept, *interval) > 5)
        add_warning(
            warnings,
            "%s: its times are rounded so far that many rows share one, and those are spread "
            "evenly; giving the frames in a second with --rate is surer",
            name);
    if (restarts > 0)
        add_warning(warnings,
                    "%s: the clock restarts %zu time%s; the parts are joined end to end, and no "
                    "beat spans two. If they are different vessels, name them in a column 'vessel'",
                    name, restarts, restarts == 1 ? "" : "s");
    if (kept < count)
        add_warning(warnings, "%s: %zu rows are out of order in time, and are left out", name,
                    count - kept);
    return LYMPHCL_OK;
}

static void scale_times(buffer *samples, double start, double factor)
{
    for (size_t i = 0; i < ITEM_COUNT(*samples, sample); i++)
        ITEMS(*samples, sample)[i].time = (ITEMS(*samples, sample)[i].time - start) * factor;
}

static void pass_midnight(sample *all, size_t count, double interval)
{
    double days = 0;
    for (size_t i = 1; i < count; i++) {
        const double step = all[i].time + days - all[i - 1].time;
        days += fabs(step + DAY) < 60 + 5 * interval && all[i - 1].time - days <= DAY ? DAY : 0;
        all[i].time += days;
    }
}

static bool are_whole_and_distinct(const sample *all, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (all[i].time != floor(all[i].time) || (i > 0 && all[i].time == all[i - 1].time))
            return false;
    return true;
}

/* Frame numbers show where frames were dropped. Without them, each row is the next frame. */
static void count_frames(buffer *samples, time_source source, double step, const char *name,
                         buffer *warnings)
{
    sample *all = ITEMS(*samples, sample);
    const size_t count = ITEM_COUNT(*samples, sample);
    const bool are_frames = source.has_times && are_whole_and_distinct(all, count) &&
                            (source.counts_frames || step == 1);
    if (!are_frames && fabs(step * source.rate - 1) > 0.05)
        add_warning(warnings, "%s: its times are %.3g apart, and --rate puts %.3g s in their place",
                    name, step, 1 / source.rate);
    for (size_t i = 0; i < count; i++)
        all[i].time = (are_frames ? all[i].time : (double)i) / source.rate;
}

/* No camera films a vessel over 200 times a second, and none that shows beats less than once in 4
 * s. A slow logger's few samples, which would last only moments in a smaller unit, are left alone.
 */
static void guess_unit(buffer *samples, time_source source, double *interval, const char *name,
                       buffer *warnings)
{
    const sample *all = ITEMS(*samples, sample);
    const double length = all[ITEM_COUNT(*samples, sample) - 1].time - all->time;
    const struct {
        bool fits;
        const char *name;
        double factor;
    } guesses[] = {{!source.has_unit && *interval < 5e-5 && all->time > 2e4, "days", DAY},
                   {!source.has_unit && *interval < 0.005, "minutes", 60},
                   {*interval >= 4000 && length >= 1e7, "microseconds", 1e-6},
                   {*interval >= 4 && length >= 1e4, "milliseconds", 1e-3}};
    for (size_t i = 0; i < COUNT_OF(guesses) && !source.is_unit_certain; i++) {
        if (!guesses[i].fits)
            continue;
        add_warning(warnings,
                    "%s: samples are %.3g apart, so the time is taken to be in %s; --time-unit "
                    "says otherwise",
                    name, *interval, guesses[i].name);
        scale_times(samples, guesses[i].factor == DAY ? all->time : 0, guesses[i].factor);
        *interval *= guesses[i].factor;
        return;
    }
}

lymphcl_code settle_clock(buffer *samples, time_source source, const char *name, buffer *warnings,
                          double *interval)
{
    sample *all = ITEMS(*samples, sample);
    const size_t count = ITEM_COUNT(*samples, sample);
    TRY(usual_interval(all, count, interval));
    if (source.rate > 0)
        count_frames(samples, source, *interval, name, warnings);
    else
        pass_midnight(all, count, *interval);
    if (source.are_stamps)
        scale_times(samples, all->time, 1);
    TRY(mend_clock(samples, name, warnings, interval));
    if (source.rate == 0)
        guess_unit(samples, source, interval, name, warnings);
    const double length = all[ITEM_COUNT(*samples, sample) - 1].time - all->time;
    if (length < 10 && *interval < 0.01)
        add_warning(warnings,
                    "%s lasts only %.2g s; if its times are minutes, say so with --time-unit", name,
                    length);
    return LYMPHCL_OK;
}
