#include "recording/quality.h"

#include "base/text.h"
#include "base/warnings.h"

#include <math.h>

typedef struct {
    const char *place, *word;
    buffer *warnings;
} verdict;

PRINTF_LIKE(3) static void doubt(verdict *v, const char *word, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    add_warning(v->warnings, "%s %s", v->place, text);
    v->word = v->word ? v->word : word;
}

static void doubt_rhythm(verdict *v, const search_report *found, size_t periods)
{
    const rhythm_report *r = &found->rhythm;
    if (periods < 2)
        doubt(v, "few",
              periods ? "has only one period, so its frequency is rough; in the picture (--plot), "
                        "look for beats without marks"
                      : "has no two contractions in a row, and so no frequency; the picture "
                        "(--plot) shows what was found");
    if (r->is_faint)
        doubt(v, "faint",
              "has contractions near the least of %.2g um that can be told from noise; in the "
              "picture (--plot), look for beats without marks, and for marks on noise",
              found->least_amplitude);
    else if (found->is_slight)
        doubt(v, "faint",
              "has contractions of only a few hundredths of the diameter, as breathing or an edge "
              "that "
              "wanders can make too; in the picture (--plot), see whether they have the shape of "
              "beats");
    if (found->lacks_tips)
        doubt(v, "clipped",
              "has no diameter at the narrowest part of many beats, so its ESD is too large and "
              "its EF too "
              "small; the picture (--plot) has straight lines there");
    if (!isnan(r->other_rate))
        doubt(v, "mixed",
              "has two kinds of beat, deep and shallow, and would have a frequency of about %.3g "
              "if they were divided otherwise; in the picture (--plot), see which are marked as "
              "beats, and set --least-amplitude if that is wrong",
              r->other_rate);
    if (!isnan(r->irregularity))
        doubt(v, "irregular",
              "has a pause, or a beat out of its rhythm, that begins at %.0f s. Its frequency is "
              "the mean "
              "from the first beat to the last, and that of its usual period is %.3g; in the "
              "picture (--plot), look there for a beat without a mark, or marks on noise",
              r->irregularity, r->usual_rate);
    if (!isnan(r->disturbance))
        doubt(v, "disturbed",
              "has a large event, a shift of the baseline or a lost beat near %.0f s, which its "
              "frequency leaves out; in the picture (--plot), see whether the vessel is the same "
              "before and after it",
              r->disturbance);
}

const char *judge_quality(const search_report *found, size_t beats, size_t periods,
                          const char *place, buffer *warnings)
{
    verdict v = {place, NULL, warnings};
    if (found->diameter.count == 0) {
        doubt(&v, "lost", "has no diameter once it has settled");
        return v.word;
    }
    if (found->frame_interval > SPARSE)
        doubt(&v, "sparse",
              "has a diameter only every %.2g s, which cannot be relied on to show each beat or "
              "its ESD; in the picture (--plot), see whether each beat has several points. If the "
              "times are frame numbers, give --rate, and if they are not seconds, --time-unit",
              found->frame_interval);
    if (beats > 0)
        doubt_rhythm(&v, found, periods);
    else if (found->rhythm.has_ripple)
        doubt(&v, "still",
              "has no contraction, but a ripple of over %.0f a minute, which is taken for "
              "breathing or "
              "a pump; if the picture (--plot) shows beats, set --least-amplitude",
              QUICKEST_RHYTHM);
    else
        doubt(&v, "still",
              "has no whole contraction deeper than %.2g um; if the picture (--plot) shows beats, "
              "they are too faint, or shorter than %g s",
              fmax(0, found->least_amplitude), LONGEST_SPIKE);
    if (found->gaps > 0)
        doubt(&v, "disturbed", "has %zu gap%s of over a second, and no period spans one",
              found->gaps, found->gaps == 1 ? "" : "s");
    return v.word ? v.word : "good";
}
