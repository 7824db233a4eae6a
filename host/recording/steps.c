#include "recording/steps.h"

#include "base/system.h"
#include "base/warnings.h"
#include "recording/plateaus.h"
#include "recording/quality.h"

#include <math.h>

#define USUAL_SHORTEST_STEP 10.0
/* After a change of pressure, a tenth of the step is left to settle, or at most this long. */
#define LONGEST_SETTLING 10.0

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

/* Frames that are a second apart show that a vessel is still only if they hardly differ, and those
 * that are further apart never do. */
static void average_still(const search_report *found, pressure_step *step)
{
    const double longest = found->least_amplitude < 0.05 * found->diameter.mean ? 1.4 : 0.75;
    const bool is_known = found->diameter.count > 0 && found->frame_interval < longest;
    for (size_t k = 0; k < MEASURED_COUNT; k++)
        step->indexes[k] = k == MEASURED_EDD || k == MEASURED_ESD
                               ? found->diameter
                               : (moments){0, is_known ? 0 : NAN, NAN};
}

static lymphcl_code measure_step(const recorded *r, plateau p, measuring how, const char *place,
                                 buffer *warnings, measured *out)
{
    const sample *samples = ITEMS(r->samples, sample);
    pressure_step step = {.start = samples[p.first].time,
                          .end = samples[p.end - 1].time,
                          .pressure = p.pressure,
                          .first_beat = ITEM_COUNT(out->found.contractions, contraction),
                          .first_rejected = ITEM_COUNT(out->found.rejected, rejected_event)};
    const double usual = p.first > 0 ? fmin(LONGEST_SETTLING, 0.1 * (step.end - step.start)) : 0;
    step.settled = fmin(step.end, step.start + (isnan(how.settle) ? usual : how.settle));
    while (p.first + 1 < p.end && samples[p.first].time < step.settled)
        p.first++;
    const size_t count = step.settled < step.end ? p.end - p.first : 0;
    search_report found;
    TRY(find_contractions(samples + p.first, count, r->interval, how.least_amplitude, &out->found,
                          &found));
    step.beats = ITEM_COUNT(out->found.contractions, contraction) - step.first_beat;
    step.rejected = ITEM_COUNT(out->found.rejected, rejected_event) - step.first_rejected;
    if (step.beats > 0)
        TRY(average_beats(ITEMS(out->found.contractions, contraction) + step.first_beat, &step));
    else
        average_still(&found, &step);
    /* A passive vessel is meant to have no beats. */
    if (!isinf(how.least_amplitude) || found.diameter.count == 0)
        step.quality = judge_quality(&found, step.beats, step.indexes[MEASURED_FREQUENCY].count,
                                     place, warnings);
    buffer_add(&out->steps, &step, sizeof step);
    return buffer_check(&out->steps);
}

static void warn_of_spikes(const measured *m, const char *name, buffer *warnings)
{
    size_t spikes = 0;
    for (size_t k = 0; k < ITEM_COUNT(m->found.rejected, rejected_event); k++)
        spikes += ITEMS(m->found.rejected, rejected_event)[k].kind == EVENT_SPIKE;
    if (spikes > 0)
        add_warning(warnings,
                    "%s: the diameter jumps away and back within about %g s, %zu time%s. These "
                    "spikes are left out, and the picture (--plot) marks them",
                    name, LONGEST_SPIKE, spikes, spikes == 1 ? "" : "s");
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

lymphcl_code measure_steps(const recorded *r, measuring how, buffer *warnings, measured *out)
{
    const char *name = r->place.data;
    buffer plateaus = {0};
    *out = (measured){0};
    lymphcl_code code =
        choose_plateaus(r, name, isnan(how.shortest_step) ? USUAL_SHORTEST_STEP : how.shortest_step,
                        warnings, &plateaus);
    for (size_t k = 0; code == LYMPHCL_OK && k < ITEM_COUNT(plateaus, plateau); k++) {
        char place[2 * PATH_SIZE];
        format_text(place, sizeof place, "%s: step %zu", name, k);
        code = measure_step(r, ITEMS(plateaus, plateau)[k], how, place, warnings, out);
    }
    warn_of_spikes(out, name, warnings);
    buffer_free(&plateaus);
    return code;
}

void measured_free(measured *m)
{
    buffer_free(&m->steps);
    buffer_free(&m->found.contractions);
    buffer_free(&m->found.rejected);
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
