#include "input/structure.h"

#include "base/warnings.h"
#include "model/pivots.h"

static const node *place_of_any(const node *root, const spec *s, parameter_id id)
{
    const node *section = node_get(root, "parameters");
    for (size_t i = 0; section && i < section->count; i++) {
        target t;
        if (target_parse(section->children[i].key, &s->topology, &t) == LYMPHCL_OK && t.id == id)
            return &section->children[i];
    }
    const node *n = node_get(root, !spec_varies(s, id) ? "network"
                                   : s->is_for_fit     ? "fit"
                                                       : "design");
    return n ? n : root;
}

static bool is_given(const spec *s, target t)
{
    return spec_assignment(s, t) || spec_varied(s, t);
}

/* A resolved ensemble spells out every default. */
static bool is_changed(const spec *s, parameter_id id)
{
    const assignment *a = spec_assignment(s, (target){id, ALL_ITEMS});
    return spec_varied(s, (target){id, ALL_ITEMS}) || (a && a->value != parameters[id].standard);
}

static lymphcl_code check_scheme(const node *root, const spec *s)
{
    if (s->scheme == SCHEME_IMPLICIT)
        return LYMPHCL_OK;
    if (s->contraction == CONTRACTION_WAVE)
        return bad_node(node_get(node_get(root, "vessel"), "contraction"),
                        "SLIC takes a wall that contracts evenly, so it cannot run a wave; set "
                        "'scheme: implicit' under 'run:'");
    if (spec_has_taper(s))
        return bad_node(place_of_any(root, s, PAR_taper),
                        "SLIC takes one r0 along a lymphangion, so it cannot run a taper; set "
                        "'scheme: implicit' under 'run:'");
    return LYMPHCL_OK;
}

static const char *why_idle(const spec *s, parameter_id id)
{
    const bool has_wave = s->contraction == CONTRACTION_WAVE;
    if (id >= PAR_wave_speed && id <= PAR_wave_period)
        return has_wave ? NULL
                        : "the contraction is not a wave; set 'contraction: wave' under 'vessel:'";
    if (id == PAR_g_gap && (has_wave || s->lymphangions == 1))
        return has_wave ? "a wave takes the pacemakers' place; leave it out"
                        : "one lymphangion has no neighbour; raise vessel.lymphangions";
    if (id == PAR_resistance && s->topology.nodes == 0)
        return "there is no lymph node; add one under 'network:'";
    if (is_network(&s->topology) && !spec_is_reached(s, (target){id, ALL_ITEMS}))
        return "every place has a value of its own; name the places, or take their own values away";
    return NULL;
}

static void warn_of_idle_parameters(const node *root, spec *s)
{
    for (parameter_id id = 0; id < PARAMETER_COUNT; id++)
        if (is_changed(s, id) && why_idle(s, id))
            add_warning(&s->warnings, "%s: %s has no effect, since %s",
                        node_place(place_of_any(root, s, id)).text, parameters[id].name,
                        why_idle(s, id));
}

/* A source's own p_in or q_in beats a common one of either, and a common q_in the common p_in. */
static lymphcl_code choose_sources(const node *root, spec *s)
{
    const bool is_common = is_given(s, (target){PAR_q_in, ALL_ITEMS});
    for (int x = 0; x < s->topology.sources; x++) {
        const bool has_flow = s->pinned[value_at(s, PAR_q_in, x)],
                   has_pressure = s->pinned[value_at(s, PAR_p_in, x)];
        if (has_flow && has_pressure)
            return bad_node(place_of_any(root, s, PAR_q_in),
                            "the source %s has both p_in and q_in, but only one can be imposed; "
                            "remove the other",
                            vertex_name(&s->topology, x));
        vertex_row(&s->topology, x)[G_IS_FREE] = has_flow || (is_common && !has_pressure);
    }
    return LYMPHCL_OK;
}

/* An edge with 'lymphangions: 0' may be a short vessel whose count was rounded down. */
static lymphcl_code check_nodes(const node *root, const spec *s)
{
    const bool is_common = is_given(s, (target){PAR_resistance, ALL_ITEMS});
    for (int k = 0; k < s->topology.nodes && !is_common; k++)
        if (!s->pinned[value_at(s, PAR_resistance, k)])
            return bad_node(node_get(root, "network"),
                            "'%s' has no lymphangions, so it is a lymph node; give it a "
                            "resistance, or at least one lymphangion",
                            item_name(&s->topology, (target){PAR_resistance, k}).text);
    return LYMPHCL_OK;
}

lymphcl_code settle_structure(const node *root, spec *s)
{
    topology *t = &s->topology;
    TRY(check_scheme(root, s));
    warn_of_idle_parameters(root, s);
    if (!is_network(t))
        return !is_changed(s, PAR_q_in)
                   ? LYMPHCL_OK
                   : bad_node(place_of_any(root, s, PAR_q_in),
                              "q_in feeds the source of a network; describe the vessel under "
                              "'network:', as in "
                              "'vessels: [{from: a, to: b, lymphangions: %d}]'",
                              s->lymphangions);
    TRY(choose_sources(root, s));
    TRY(check_nodes(root, s));
    for (int j = 0; j < t->valves; j++)
        valve_row(t, j)[G_IS_VALVE] = spec_has_valve(s, j);
    return at_node(node_get(root, "network"), choose_pivots(t));
}
