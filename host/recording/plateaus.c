/* The pressure is taken a second at a time, by its median. A plateau grows while each second stays
 * near its mean. */
#include "recording/plateaus.h"

#include <math.h>
#include <stdlib.h>

#define BIN_SECONDS 1.0
#define LEAST_TOLERANCE 0.15 /* cmH2O */
#define SHARE_TOLERATED 0.02
/* The SD of normal noise, over the median size of the differences of its neighbours. */
#define SD_PER_MEDIAN_STEP 1.048

typedef struct {
    const sample *samples;
    size_t count;
    size_t *starts; /* of the bins, and then the end of the last */
    double *levels, *scratch;
    size_t bins;
    double noise;
} binning;

static double tolerance_at(double level)
{
    return fmax(LEAST_TOLERANCE, SHARE_TOLERATED * fabs(level));
}

bool is_same_level(double a, double b)
{
    return fabs(a - b) <= tolerance_at(a);
}

static double median_pressure(const binning *b, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        b->scratch[i - first] = b->samples[i].pressure;
    return median_of(b->scratch, end - first);
}

/* A second without a pressure joins the one before. A beat's own blip is filtered out. */
static void make_bins(binning *b)
{
    for (size_t first = 0, end; first < b->count; first = end) {
        for (end = first + 1;
             end < b->count && b->samples[end].time < b->samples[first].time + BIN_SECONDS;)
            end++;
        b->starts[b->bins] = first;
        b->levels[b->bins] = median_pressure(b, first, end);
        if (!isnan(b->levels[b->bins]))
            b->bins++;
    }
    b->starts[b->bins] = b->count;
    for (size_t k = 1; k < b->bins; k++)
        b->scratch[k - 1] = fabs(b->levels[k] - b->levels[k - 1]);
    b->noise = b->bins > 1 ? SD_PER_MEDIAN_STEP * median_of(b->scratch, b->bins - 1) : 0;
    for (size_t k = 0; k < b->bins; k++)
        b->scratch[k] = median_around(b->levels, b->bins, k);
    double *filtered = b->scratch;
    b->scratch = b->levels;
    b->levels = filtered;
}

static bool is_near(const binning *b, double level, double other)
{
    return fabs(other - level) <= fmax(tolerance_at(level), 3 * b->noise);
}

static double time_of_bin(const binning *b, size_t bin)
{
    return b->samples[bin < b->bins ? b->starts[bin] : b->count - 1].time;
}

/* A ramp too stays near its mean for a while, but its ends lie as far apart as they can. */
static bool is_level(const binning *b, size_t first, size_t end)
{
    const size_t quarter = (end - first) / 4;
    double early = 0, late = 0;
    for (size_t k = 0; k < quarter; k++) {
        early += b->levels[first + quarter + k] / (double)quarter;
        late += b->levels[end - 1 - quarter - k] / (double)quarter;
    }
    const double seconds = time_of_bin(b, end) - time_of_bin(b, first);
    return seconds > 60 || fabs(late - early) <= fmax(0.3 * tolerance_at(early), b->noise);
}

/* The bins at its ends may hold a part of a change. */
static void add_plateau(const binning *b, size_t first, size_t end, double shortest,
                        buffer *plateaus)
{
    const bool can_trim = end - first > 2;
    plateau now = {b->starts[first + (first > 0 && can_trim)],
                   b->starts[end < b->bins ? end - can_trim : end], 0};
    now.pressure = median_pressure(b, now.first, now.end);
    plateau *last =
        plateaus->size ? ITEMS(*plateaus, plateau) + ITEM_COUNT(*plateaus, plateau) - 1 : NULL;
    if (last && is_near(b, last->pressure, now.pressure) &&
        b->samples[now.first].time - b->samples[last->end - 1].time < shortest) {
        const double share = (double)(now.end - now.first) / (double)(now.end - last->first);
        *last = (plateau){last->first, now.end,
                          last->pressure + share * (now.pressure - last->pressure)};
    } else {
        buffer_add(plateaus, &now, sizeof now);
    }
}

static void grow_plateaus(const binning *b, double shortest, buffer *plateaus)
{
    for (size_t first = 0, end; first < b->bins; first = end) {
        double mean = b->levels[first];
        for (end = first + 1; end < b->bins && is_near(b, mean, b->levels[end]); end++)
            mean += (b->levels[end] - mean) / (double)(end + 1 - first);
        if (time_of_bin(b, end) - time_of_bin(b, first) >= shortest && is_level(b, first, end))
            add_plateau(b, first, end, shortest, plateaus);
    }
}

lymphcl_code find_plateaus(const buffer *samples, double shortest, buffer *plateaus)
{
    const size_t count = ITEM_COUNT(*samples, sample);
    binning b = {ITEMS(*samples, sample),
                 count,
                 calloc(count + 1, sizeof(size_t)),
                 calloc(count + 1, sizeof(double)),
                 calloc(count + 1, sizeof(double)),
                 0,
                 0};
    const bool has_room = b.starts && b.levels && b.scratch;
    if (has_room) {
        make_bins(&b);
        grow_plateaus(&b, shortest, plateaus);
    }
    free(b.starts);
    free(b.levels);
    free(b.scratch);
    return has_room ? buffer_check(plateaus) : out_of_memory();
}
