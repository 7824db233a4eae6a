#include "recording/steps.h"

#include "base/warnings.h"
#include "recording/plateaus.h"

#include <math.h>

#define USUAL_SHORTEST_STEP 10.0
/* After a change of pressure, a tenth of the step is left to settle, or at most this long. */
#define LONGEST_SETTLING 10.0

enum { DOUBLES_IN_SAMPLE = sizeof(sample) / sizeof(double) };
_Static_assert(sizeof(sample) % sizeof(double) == 0, "moments_of() strides over samples");

static lymphcl_code average_beats(const contraction *beats, pressure_step *step)
{
    buffer scratch = {0};
    double *values = buffer_grow(&scratch, step->beats * MEASURED_COUNT * sizeof *values);
    if (!values)
        return out_of_memory();
    double periods = 0, time = 0;
    for (size_t k = 0; k < step->beats; k++) {
        const contraction c = beats[k];
        double *own = values + k * MEASURED_COUNT;
        own[MEASURED_FREQUENCY] = 60 / c.period;
        own[MEASURED_EDD] = c.edd;
        own[MEASURED_ESD] = c.esd;
        own[MEASURED_AMP] = c.edd - c.esd;
        own[MEASURED_EF] = 1 - c.esd * c.esd / (c.edd * c.edd);
        own[MEASURED_FPF] = own[MEASURED_EF] * own[MEASURED_FREQUENCY];
        periods += !isnan(c.period);
        time += isnan(c.period) ? 0 : c.period;
    }
    for (size_t k = 0; k < MEASURED_COUNT; k++)
        step->indexes[k] = moments_of(values + k, step->beats, MEASURED_COUNT);
    buffer_free(&scratch);
    /* Rates are means over time, as in a simulation. */
    step->indexes[MEASURED_FREQUENCY].mean = periods > 0 ? 60 * periods / time : NAN;
    step->indexes[MEASURED_FPF].mean =
        step->indexes[MEASURED_EF].mean * step->indexes[MEASURED_FREQUENCY].mean;
    return LYMPHCL_OK;
}

static void average_still(const sample *samples, size_t count, pressure_step *step)
{
    const moments diameter = moments_of(&samples->diameter, count, DOUBLES_IN_SAMPLE);
    for (size_t k = 0; k < MEASURED_COUNT; k++)
        step->indexes[k] = k == MEASURED_EDD || k == MEASURED_ESD
                               ? diameter
                               : (moments){0, diameter.count ? 0 : NAN, NAN};
}

static void warn_of_step(const pressure_step *step, size_t number, search_report found,
                         const char *name, buffer *warnings)
{
    if (isnan(step->indexes[MEASURED_EDD].mean))
        add_warning(warnings, "%s: step %zu has no diameter once it has settled", name, number);
    else if (step->beats == 0 && !isnan(found.least_amplitude))
        add_warning(warnings, "%s: step %zu has no whole contraction deeper than %.2g um", name,
                    number, found.least_amplitude);
    else if (isnan(step->indexes[MEASURED_FREQUENCY].mean))
        add_warning(warnings, "%s: step %zu has no two contractions in a row, and so no frequency",
                    name, number);
    if (step->beats > 0 && step->indexes[MEASURED_AMP].mean < 2 * found.least_amplitude)
        add_warning(warnings,
                    "%s: the contractions of step %zu are near the least of %.2g um that it can "
                    "tell from noise, so some may be missed; look at --plot",
                    name, number, found.least_amplitude);
    if (found.gaps > 0)
        add_warning(warnings, "%s: step %zu has %zu gap%s of over a second, and no beat spans one",
                    name, number, found.gaps, found.gaps == 1 ? "" : "s");
}

static lymphcl_code measure_step(const recorded *r, plateau p, measuring how, measured *out,
                                 search_report *found)
{
    const sample *samples = ITEMS(r->samples, sample);
    pressure_step step = {.start = samples[p.first].time,
                          .end = samples[p.end - 1].time,
                          .pressure = p.pressure,
                          .first_beat = ITEM_COUNT(out->contractions, contraction)};
    const double usual = p.first > 0 ? fmin(LONGEST_SETTLING, 0.1 * (step.end - step.start)) : 0;
    step.settled = fmin(step.end, step.start + (isnan(how.settle) ? usual : how.settle));
    while (p.first + 1 < p.end && samples[p.first].time < step.settled)
        p.first++;
    const size_t count = step.settled < step.end ? p.end - p.first : 0;
    TRY(find_contractions(samples + p.first, count, r->interval, how.least_amplitude,
                          &out->contractions, found));
    step.beats = ITEM_COUNT(out->contractions, contraction) - step.first_beat;
    if (step.beats > 0)
        TRY(average_beats(ITEMS(out->contractions, contraction) + step.first_beat, &step));
    else
        average_still(samples + p.first, count, &step);
    buffer_add(&out->steps, &step, sizeof step);
    return buffer_check(&out->steps);
}

static lymphcl_code choose_plateaus(const recorded *r, const char *name, double shortest,
                                    buffer *warnings, buffer *plateaus)
{
    const sample *samples = ITEMS(r->samples, sample);
    const size_t count = ITEM_COUNT(r->samples, sample);
    if (r->has_pressure)
        TRY(find_plateaus(&r->samples, shortest, plateaus));
    const size_t found = ITEM_COUNT(*plateaus, plateau);
    double unsteady = samples[count - 1].time - samples->time;
    for (const plateau *p = ITEMS(*plateaus, plateau);
         found && p < ITEMS(*plateaus, plateau) + found; p++)
        unsteady -= samples[p->end - 1].time - samples[p->first].time;
    if (found > 0 && unsteady > 5 * (double)found)
        add_warning(warnings,
                    "%s: %.0f s in which the pressure holds for less than %g s are left out; "
                    "--shortest-step changes that",
                    name, unsteady, shortest);
    if (found > 0)
        return LYMPHCL_OK;
    if (r->has_pressure)
        add_warning(warnings,
                    "%s: the pressure never holds for %g s, so all of it is one step at its mean; "
                    "--shortest-step changes that",
                    name, shortest);
    const plateau all = {
        0, count,
        r->has_pressure ? moments_of(&samples->pressure, count, DOUBLES_IN_SAMPLE).mean : NAN};
    buffer_add(plateaus, &all, sizeof all);
    return buffer_check(plateaus);
}

lymphcl_code measure_steps(const recorded *r, const char *name, measuring how, buffer *warnings,
                           measured *out)
{
    buffer plateaus = {0};
    *out = (measured){0};
    lymphcl_code code =
        choose_plateaus(r, name, isnan(how.shortest_step) ? USUAL_SHORTEST_STEP : how.shortest_step,
                        warnings, &plateaus);
    for (size_t k = 0; code == LYMPHCL_OK && k < ITEM_COUNT(plateaus, plateau); k++) {
        search_report found;
        code = measure_step(r, ITEMS(plateaus, plateau)[k], how, out, &found);
        if (code != LYMPHCL_OK)
            break;
        /* A passive vessel is meant to have no beats. */
        found.least_amplitude = isinf(how.least_amplitude) ? NAN : found.least_amplitude;
        warn_of_step(&ITEMS(out->steps, pressure_step)[k], k, found, name, warnings);
    }
    buffer_free(&plateaus);
    return code;
}

void measured_free(measured *m)
{
    buffer_free(&m->steps);
    buffer_free(&m->contractions);
}

double passive_diameter(const measured *passive, double pressure)
{
    const pressure_step *below = NULL, *above = NULL;
    double sum = 0, matches = 0;
    for (size_t k = 0; k < ITEM_COUNT(passive->steps, pressure_step); k++) {
        const pressure_step *step = &ITEMS(passive->steps, pressure_step)[k];
        if (isnan(step->indexes[MEASURED_EDD].mean))
            continue;
        const bool matches_it =
            is_same_level(pressure, step->pressure) || (isnan(pressure) && isnan(step->pressure));
        sum += matches_it ? step->indexes[MEASURED_EDD].mean : 0;
        matches += matches_it;
        below = step->pressure < pressure && (!below || step->pressure > below->pressure) ? step
                                                                                          : below;
        above = step->pressure > pressure && (!above || step->pressure < above->pressure) ? step
                                                                                          : above;
    }
    if (matches > 0 || !below || !above)
        return matches > 0 ? sum / matches : NAN;
    const double low = below->indexes[MEASURED_EDD].mean, high = above->indexes[MEASURED_EDD].mean;
    return low + (high - low) * (pressure - below->pressure) / (above->pressure - below->pressure);
}
