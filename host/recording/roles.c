#include "recording/roles.h"

#include "model/units.h"

#include <string.h>
#include <strings.h>

const char *const role_names[] = {"time", "diameter", "pressure", NULL};
const char *const role_units[ROLES] = {"s", "um", "cmH2O", "cmH2O", "cmH2O", "cmH2O"};

#define TIMES "time", "t", "elapsed", "timestamp", "datetime", "stamp", "clock"
#define DIAMETERS                                                                                  \
    "diameter", "diam", "dia", "width", "d", "id", "od", "lumen", "innerdiameter", "outerdiameter"
#define INNER "inner", "internal", "inside", "lumen", "luminal", "innerdiameter"
#define OUTER "outer", "external", "outside", "od", "outerdiameter"
#define PRESSURES "pressure", "press", "p", "pin", "pout", "ptm"
#define INLET "1", "in", "inlet", "inflow", "input", "upstream", "pin", "p1", "pressure1"
#define OUTLET "2", "out", "outlet", "outflow", "output", "downstream", "pout", "p2", "pressure2"
#define PIXELS "px", "pix", "pixel", "pixels"
#define SET "set", "target", "command", "setpoint"
#define MEAN "avg", "average", "mean"
#define VESSELS                                                                                    \
    "vessel", "lymphangion", "segment", "roi", "animal", "mouse", "rat", "subject", "specimen",    \
        "member"
#define NAMES "name", "id", "no", "no.", "nr", "number", "#", "label", "code"
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define HAS(...) (count_words(h->name, WORDS(__VA_ARGS__)) > 0)
#define HAS_ONLY(...) (count_words(h->name, WORDS(__VA_ARGS__)) == count_words(h->name, NULL))

/* The length of a word without the number at its end, as in "D2" or pandas' "Diameter.1". */
static size_t stem_length(const char *word)
{
    size_t length = strlen(word);
    while (length > 0 && (is_digit(word[length - 1]) || word[length - 1] == '.'))
        length--;
    return length;
}

static bool is_among(short_text word, const char *const *words)
{
    const bool is_whole = word_position(word.text, words) >= 0;
    word.text[stem_length(word.text)] = '\0';
    return is_whole || word_position(word.text, words) >= 0;
}

/* With NULL, all count. */
static size_t count_words(const char *name, const char *const *words)
{
    short_text word;
    size_t count = 0;
    for (const char *at = name; (at = next_word(at, &word));)
        count += !words || is_among(word, words);
    return count;
}

bool has_unit_of(const heading *h, role which)
{
    return h->unit.text[0] &&
           unit_factor(h->unit.text, role_units[which], &(double){0}) == LYMPHCL_OK;
}

bool counts_frames(const heading *h)
{
    return HAS("frame", "frames") || is_among(h->unit, WORDS("frame", "frames"));
}

const char *uncalibrated_unit(const heading *h)
{
    static const char *const pixels[] = {PIXELS, NULL}, *const volts[] = {"V", "mV", "volt",
                                                                          "volts", NULL};
    /* "V1" may well be a vessel. */
    const char *last = h->name + strlen(h->name);
    while (last > h->name && !strchr(" _", last[-1]))
        last--;
    if (count_words(h->name, pixels) > 0 || is_among(h->unit, pixels))
        return "pixels";
    return word_position(h->unit.text[0] ? h->unit.text : last, volts) >= 0 ? "volts" : NULL;
}

static int fit_for_time(const heading *h)
{
    if (HAS(TIMES) || same_word(h->name, "X_Value"))
        return 3 + 2 * has_unit_of(h, ROLE_TIME) + !h->unit.text[0] + 2 * HAS("exact");
    return has_unit_of(h, ROLE_TIME) || HAS("seconds", "sec") ? 2 : HAS("date") || counts_frames(h);
}

static int fit_for_diameter(const heading *h)
{
    const bool is_length = has_unit_of(h, ROLE_DIAMETER);
    if (HAS(DIAMETERS) || (HAS(INNER, OUTER) && (is_length || HAS_ONLY(INNER, OUTER)))) {
        const int rank = HAS(INNER) ? 4 : HAS(OUTER) ? 1 : HAS("id", "d") ? 2 : 3;
        return HAS(VESSELS) && HAS_ONLY(VESSELS, "id") && !is_length
                   ? 0
                   : FIT_OF_GUESSED_DIAMETER + rank;
    }
    if (HAS("length", "wall", "thickness", "position", "x", "y", "z", "caliper", TIMES, PRESSURES))
        return 0;
    return is_length ||
           (!h->unit.text[0] && HAS("vessel", "roi") && hint_of_vessels(h) != NAMES_VESSELS);
}

int fit_for(const heading *h, role which)
{
    if (which == ROLE_TIME)
        return fit_for_time(h);
    if (which == ROLE_DIAMETER)
        return fit_for_diameter(h);
    if (!(HAS(PRESSURES) || has_unit_of(h, ROLE_PRESSURE)) ||
        HAS("servo", "null", "servonull", "n", "external", "ext", "e", "pext"))
        return 0;
    if (which == ROLE_SET_PRESSURE || HAS(SET))
        return which == ROLE_SET_PRESSURE && HAS(SET);
    const int fit = HAS(MEAN)     ? FIT_OF_MEAN_PRESSURE
                    : HAS(OUTLET) ? FIT_OF_OUTLET
                    : HAS(INLET)  ? FIT_OF_INLET
                                  : FIT_OF_PLAIN_PRESSURE;
    return which == ROLE_PRESSURE ? fit
                                  : fit == (which == ROLE_INLET ? FIT_OF_INLET : FIT_OF_OUTLET);
}

/* Without a unit, a "pressure step" may be only its number. */
bool is_only_a_pressure(const heading *h)
{
    const bool has_unit = has_unit_of(h, ROLE_PRESSURE);
    return (HAS(PRESSURES) || (has_unit && HAS(INLET, OUTLET))) &&
           (has_unit || !HAS("step", "level")) &&
           HAS_ONLY(PRESSURES, INLET, OUTLET, SET, MEAN, "transmural", "tm", "intraluminal",
                    "luminal", "step", "level");
}

short_text words_beside_role(const heading *h)
{
    short_text rest = {""}, word;
    for (const char *at = h->name; (at = next_word(at, &word));) {
        const bool is_role =
            is_among(word, WORDS(TIMES, DIAMETERS, INNER, OUTER, PRESSURES, SET, MEAN, PIXELS));
        const size_t used = strlen(rest.text);
        format_text(rest.text + used, sizeof rest.text - used, "%s",
                    word.text + (is_role ? stem_length(word.text) : 0));
    }
    return rest;
}

bool speaks_of_vessel(const char *text)
{
    return count_words(text, WORDS(VESSELS)) > 0;
}

vessel_hint hint_of_vessels(const heading *h)
{
    if (h->unit.text[0] || !h->name[0])
        return NAMES_NO_VESSEL;
    if ((HAS(VESSELS) && HAS_ONLY(VESSELS, NAMES) && !is_digit(h->name[strlen(h->name) - 1])) ||
        (strncasecmp(h->name, "vessel", 6) == 0 && word_position(h->name + 6, WORDS(NAMES)) >= 0))
        return NAMES_VESSELS;
    if (HAS("step", "block", "phase", "stage", "protocol", "condition", "event", "comment",
            "marker", "note", "status"))
        return NAMES_PARTS;
    return HAS_ONLY("name", "id", "sample", "file", "filename", "experiment", "prep", "recording")
               ? MAY_NAME_VESSELS
               : NAMES_NO_VESSEL;
}
