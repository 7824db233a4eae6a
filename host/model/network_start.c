#include "model/network_start.h"

#include "model/lymphangion.h"
#include "model/member.h"

void start_vertices(const spec *s, const double *values, double *record)
{
    const topology *t = &s->topology;
    for (int x = 0; x < t->vertices; x++) {
        double *own = record + vertex_at(s, x);
        own[U_PRESSURE] = x < end_count(t) ? record[imposed_at(s, x) + P_NOW] : -INFINITY;
        if (x < t->sources && vertex_row(t, x)[G_IS_FREE])
            own[U_INFLOW] = si_value(s, values, PAR_q_in, x);
    }
    for (int i = 0; i < edge_count(t); i++) {
        const edge *e = edge_at(t, ITEMS(t->order, int)[i]);
        if (e->ends[DOWNSTREAM] < end_count(t) || e->ends[DOWNSTREAM] >= t->vertices)
            continue;
        double *pressure = &record[vertex_at(s, e->ends[DOWNSTREAM]) + U_PRESSURE];
        *pressure = fmax(*pressure, record[vertex_at(s, e->origin) + U_PRESSURE]);
    }
}

double filling_pressure(const spec *s, const double *record, int l)
{
    const topology *t = &s->topology;
    return is_network(t)
               ? record[vertex_at(s, edge_at(t, ITEMS(t->edge_of, int)[l])->origin) + U_PRESSURE]
               : record[imposed_at(s, 0) + P_NOW];
}

/* Over the lymphangions that touch l on one side, as kernels/topology.cl finds them. */
static double summed_gaps(const spec *s, const double *record, int l, int side)
{
    const topology *t = &s->topology;
    const int j = valve_at(t, l, side), x = OF_VERTEX(neighbour_of(t, j, side));
    double sum = x < 0 ? record[valve_fields_at(s, j) + V_GAP] : 0;
    if (x < 0 || !is_network(t))
        return sum;
    for (int at = vertex_row(t, x)[G_LIST + side]; at < vertex_row(t, x)[G_LIST + side + 1]; at++) {
        const int beyond = ITEMS(t->graph, int)[at];
        if (neighbour_of(t, beyond, side) >= 0)
            sum += record[valve_fields_at(s, side == UPSTREAM ? beyond : j) + V_GAP];
    }
    return sum;
}

void start_gaps(const spec *s, const double *values, double *record)
{
    if (!spec_has_gaps(s))
        return;
    for (int j = 0; j < s->topology.true_valves; j++)
        record[valve_fields_at(s, j) + V_GAP] = si_value(s, values, PAR_g_gap, j);
    for (int l = 0; l < s->lymphangions; l++)
        record[M_GAP_RATE] = fmax(record[M_GAP_RATE], summed_gaps(s, record, l, UPSTREAM) +
                                                          summed_gaps(s, record, l, DOWNSTREAM));
}

/* Puts the way from each lymphangion's outlet to a sink in its L_WAVE_START, and returns the edge's
 * own from its inlet. */
static double measure_edge(const spec *s, const double *values, const edge *e, double way,
                           double *record)
{
    for (int l = e->first_lymphangion + e->lymphangions; l-- > e->first_lymphangion;) {
        record[lymphangion_at(l) + L_WAVE_START] = way;
        way += si_value(s, values, PAR_length, l);
    }
    return way;
}

/* Returns the longest way. */
static double measure_ways(const spec *s, const double *values, double *record)
{
    const topology *t = &s->topology;
    if (!is_network(t))
        return measure_edge(s, values, &(edge){.lymphangions = s->lymphangions}, 0, record);
    double ways[MOST_VERTICES] = {0}, longest = 0;
    for (int i = edge_count(t); i-- > 0;) {
        const edge *e = edge_at(t, ITEMS(t->order, int)[i]);
        const double way = measure_edge(s, values, e, ways[e->ends[DOWNSTREAM]], record);
        ways[e->ends[UPSTREAM]] = fmax(ways[e->ends[UPSTREAM]], way);
        longest = fmax(longest, way);
    }
    return longest;
}

/* A wave's time at a place goes by the longest way from there to a sink. So it reaches a junction
 * from all inlets together, and one that runs backwards leaves every sink at time 0. */
void start_wave(const spec *s, const double *values, double *record)
{
    if (s->contraction != CONTRACTION_WAVE)
        return;
    const double speed = si_value(s, values, PAR_wave_speed, 0);
    const double slowness = speed == 0 ? 0 : copysign(1 / fmax(fabs(speed), 1e-15), speed);
    const double longest = measure_ways(s, values, record);
    record[M_WAVE_PERIOD] = si_value(s, values, PAR_wave_period, 0);
    record[M_WAVE_WIDTH] = si_value(s, values, PAR_wave_width, 0);
    for (int l = 0; l < s->lymphangions; l++) {
        double *f = record + lymphangion_at(l);
        const double length = si_value(s, values, PAR_length, l), way = f[L_WAVE_START];
        f[L_WAVE_CROSSING] = slowness * length;
        f[L_WAVE_START] = fabs(slowness) * (speed < 0 ? way : fmax(0, longest - (way + length)));
    }
}
