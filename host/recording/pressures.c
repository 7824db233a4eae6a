#include "recording/pressures.h"

#include "base/warnings.h"

#include <math.h>

/* In cmH2O. Ends that differ by this much drive a flow. */
#define UNEQUAL_ENDS 0.5
/* A channel with no transducer reads less than this. */
#define DEAD_READING 0.15
/* VasoTracker 2 writes 20 mmHg until a pressure is set. */
#define NOTHING_SET 27.190
#define IS_UNSET(pressure) (fabs((pressure)-NOTHING_SET) < 1e-3)

/* Values that stand alone among empty cells were typed where the pressure changed, and each holds
 * until the next. A transducer that fails leaves runs of them. */
static bool carry_typed_values(pressure_series *p)
{
    double *values = ITEMS(p->values, double);
    const size_t count = ITEM_COUNT(p->values, double), given = count - p->lost;
    size_t paired = 0;
    for (size_t i = 1; i < count; i++)
        paired += !isnan(values[i]) && !isnan(values[i - 1]);
    if (given == 0 || 2 * given > count + 1 || 4 * paired > given)
        return false;
    for (size_t i = 1; i < count; i++)
        values[i] = isnan(values[i]) ? values[i - 1] : values[i];
    p->lost = 0;
    return true;
}

/* A rig without a transducer writes zeros. */
static bool has_any(const pressure_series *p)
{
    for (size_t i = 0; i < ITEM_COUNT(p->values, double); i++)
        if (fabs(ITEMS(p->values, double)[i]) > 0)
            return true;
    return false;
}

static void average_ends(pressure_series *series, const char *name, buffer *warnings)
{
    double *inlet = ITEMS(series[ROLE_PRESSURE].values, double);
    const double *outlet = ITEMS(series[ROLE_OUTLET].values, double);
    const size_t count = ITEM_COUNT(series[ROLE_OUTLET].values, double);
    size_t unequal = 0;
    if (series[ROLE_OUTLET].lost == count)
        return;
    for (size_t i = 0; i < count; i++) {
        unequal += fabs(outlet[i] - inlet[i]) > UNEQUAL_ENDS;
        inlet[i] = 0.5 * (inlet[i] + outlet[i]);
    }
    if (unequal > count / 10)
        add_warning(warnings,
                    "%s: the two pressures differ by over %g cmH2O, and their mean is taken; "
                    "--pressure chooses one",
                    name, UNEQUAL_ENDS);
}

/* A rig that has one transducer takes the mean of that and a 0. */
static void mend_halved_mean(pressure_series *series, const char *name, buffer *warnings)
{
    double *mean = ITEMS(series[ROLE_PRESSURE].values, double);
    size_t mended = 0;
    for (size_t i = 0; i < ITEM_COUNT(series[ROLE_INLET].values, double); i++) {
        const double inlet = ITEMS(series[ROLE_INLET].values, double)[i],
                     outlet = ITEMS(series[ROLE_OUTLET].values, double)[i];
        const bool has_inlet = fabs(inlet) > fabs(outlet) || isnan(outlet);
        const double only = has_inlet ? inlet : outlet, other = fabs(has_inlet ? outlet : inlet);
        if (!(fabs(only) > 0) || other > fmin(DEAD_READING, 0.2 * fabs(only)))
            continue;
        if (!(fabs(mean[i] - only) < 0.25 * fabs(only))) {
            series[ROLE_PRESSURE].lost -= isnan(mean[i]) != 0;
            mean[i] = only;
            mended++;
        }
    }
    if (mended > 0)
        add_warning(
            warnings,
            "%s: in %zu rows one of the two pressures reads 0 or nothing, which spoils their "
            "average, so the other is taken; --pressure chooses one column",
            name, mended);
}

static void forget_unset(pressure_series *set, const char *name, buffer *warnings)
{
    double *values = ITEMS(set->values, double);
    size_t unset = 0;
    while (unset < ITEM_COUNT(set->values, double) && IS_UNSET(values[unset]))
        values[unset++] = NAN;
    if (unset > 0)
        add_warning(warnings,
                    "%s: the set pressure of its first %zu rows is 20 mmHg, as VasoTracker writes "
                    "when nothing was set, and is left out; if it was set, name that column with "
                    "--pressure",
                    name, unset);
}

bool settle_pressures(pressure_series *series, buffer *samples, const char *name, buffer *sources,
                      buffer *warnings)
{
    const size_t count = ITEM_COUNT(*samples, sample);
    bool is_typed = false;
    for (role which = ROLE_PRESSURE; which < ROLES; which++)
        is_typed |= carry_typed_values(&series[which]);
    if (series[ROLE_INLET].values.size > 0)
        mend_halved_mean(series, name, warnings);
    else
        average_ends(series, name, warnings);
    const bool is_measured = has_any(&series[ROLE_PRESSURE]);
    pressure_series *taken = &series[is_measured ? ROLE_PRESSURE : ROLE_SET_PRESSURE];
    if (!is_measured)
        forget_unset(taken, name, warnings);
    if (!has_any(taken))
        return false;
    for (size_t i = 0; i < count; i++)
        ITEMS(*samples, sample)[i].pressure = ITEMS(taken->values, double)[i];
    if (is_typed)
        buffer_add_text(sources, ", each pressure held until the next");
    if (!is_measured)
        add_warning(warnings, "%s: no pressure was measured, so the set pressure is taken", name);
    if (taken->lost > 0)
        add_warning(
            warnings,
            "%s, line %zu: %zu of %zu pressures, from this one on, are missing or no number, and "
            "are left out",
            name, taken->first_lost_line, taken->lost, count);
    return true;
}
