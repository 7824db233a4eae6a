#include "plot/kinds.h"

#include "plot/pictures.h"

#include <strings.h>

enum { FEW_LEVELS = 6, FEW_SAMPLES = 12 };

const picture_kind kinds[KINDS] = {
    {"windows", "a result with 'output: windows:'", picture_windows, true},
    {"sensitivity", "varied parameters and three members", picture_sensitivity, false},
    {"maps", "a grid of two parameters", picture_maps, false},
    {"curves", "one varied parameter, or a grid", picture_curves, true},
    {"network", "a network or a chain", picture_network, false},
    {"path", "traces", picture_path, false},
    {"profiles", "traces with 'fields: true'", picture_profiles, false},
    {"traces", "traces", picture_traces, true},
    {"members", "a result of at most 30 members, or groups", picture_members, true},
    {"sample", "a result of several members", picture_sample, true},
    {"loops", "traces", picture_loops, true},
    {"phase", "traces", picture_phase, false},
    {"fields", "traces with 'fields: true'", picture_fields, false},
    {"tube-law", "no --by", picture_tube_law, true},
    {"frequency", "", picture_frequency, false},
};

static fitness rated(bool possible, bool apt)
{
    return !possible ? UNFIT : apt ? APT : POSSIBLE;
}

/* `first` speaks for the whole picture, and `s` is one of its results. */
static fitness fitness_for(kind k, const plot_source *first, const plot_source *s)
{
    const bool compares = is_comparison(first), has_traces = s->traced > 0 && s->samples > 0;
    const bool is_plane = s->is_grid && s->factor_count == 2, is_few = s->members <= FEW_MEMBERS;
    const bool is_map =
        is_plane && s->factors[0].levels > FEW_LEVELS && s->factors[1].levels > FEW_LEVELS;
    const bool is_line =
        curve_axis(first) && (s->is_grid || s->factor_count == 1) && s->members > 1;
    const bool suits_curves =
        s->is_grid ? compares || (!is_map && s->factor_count <= 2)
                   : !s->is_study && (first->by ? s->has_labels : is_few && !s->has_labels);
    const fitness all[KINDS] = {
        [WINDOWS] = rated(s->windows > 0, s->windows > 1 && !s->is_study),
        [SENSITIVITY] = rated(s->factor_count > 0 && s->members > 2, s->is_study),
        [MAPS] = rated(is_plane, is_map),
        [CURVES] = rated(is_line, suits_curves),
        [NETWORK] = rated(s->lymphangions > 1 || s->is_network, s->is_network),
        [PATH] = rated(has_traces, s->is_network && s->samples > FEW_SAMPLES),
        [PROFILES] = rated(has_traces && s->cells > 0, s->samples <= FEW_SAMPLES),
        [TRACES] = rated(has_traces, !first->by && (s->samples > FEW_SAMPLES || s->cells == 0)),
        [MEMBERS] = rated(is_few || compares, first->by || (is_few && !s->is_grid && !s->is_study &&
                                                            (s->members > 1 || !has_traces))),
        [SAMPLE] = rated(s->members > 1, s->is_grid ? s->factor_count > 2 : !is_few),
        [LOOPS] = rated(has_traces, s->samples > FEW_SAMPLES),
        [PHASE] = rated(has_traces, s->samples > FEW_SAMPLES && s->members == 1),
        [FIELDS] = rated(has_traces && s->cells > 0, s->samples > FEW_SAMPLES && !s->is_network)};
    return s->result ? all[k] : UNFIT;
}

fitness fitness_of(kind k, const plot_source *s)
{
    if (is_comparison(s) && !kinds[k].can_compare)
        return UNFIT;
    if (k == TUBE_LAW || k == FREQUENCY)
        return rated(!s->by, !s->result);
    fitness least = APT;
    for (size_t i = 0; i < s->source_count; i++)
        least = fitness_for(k, s, &s[i]) < least ? fitness_for(k, s, &s[i]) : least;
    return least;
}

void list_kinds(const plot_source *s, const char *lead, fitness least, kind except)
{
    for (kind k = 0; k < KINDS; k++) {
        if (k == except || fitness_of(k, s) < least)
            continue;
        fprintf(stderr, "%s %s", lead, kinds[k].name);
        lead = ",";
    }
    if (*lead == ',')
        fputc('\n', stderr);
}

kind choose_kind(const plot_source *s, const char *name)
{
    for (kind k = 0; k < KINDS; k++) {
        if (name ? strcasecmp(name, kinds[k].name) != 0 : fitness_of(k, s) != APT)
            continue;
        if (fitness_of(k, s) != UNFIT)
            return k;
        list_kinds(s, "this file can be drawn as:", POSSIBLE, KINDS);
        if (is_comparison(s) && !kinds[k].can_compare)
            die(EXIT_INPUT, "--kind %s shows one result, without --by; choose from those above",
                name);
        die(EXIT_INPUT, "--kind %s needs %s%s", name, kinds[k].needs,
            s->source_count > 1 ? ", in every file" : "");
    }
    if (!name)
        return fitness_of(MEMBERS, s) != UNFIT ? MEMBERS : SAMPLE;
    list_kinds(s, "this file can be drawn as: all,", POSSIBLE, KINDS);
    die(EXIT_INPUT, "--kind %s: there is no such picture", name);
}
