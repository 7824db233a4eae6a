/* SLIC's part of a member's start. */
#include "model/member.h"
#include "model/scheme.h"

#include "slic/fluxes.cl"

static void build_options(const spec *s, buffer *options)
{
    buffer_printf(options, " -DSCHEME_SLIC -DLIMITER=%d", s->limiter);
}

static int work_length(const spec *s, int subteams, int parts)
{
    return SLIC_WORK_LENGTH(subteams, parts, s->cells) +
           (is_network(&s->topology) ? s->topology.valves : 0);
}

static void derive_cells(const spec *s, int l, double *record)
{
    const double *f = record + lymphangion_at(l);
    const int row = ROW_LENGTH(s->cells);
    const tube law = tube_make(f[L_tube_m], f[L_tube_n], f[L_tube_z], f[L_tube_C]);
    double *cells = record + cells_at(s, l), a = NAN;
    tube_point point = {0};
    for (int i = 0; i < s->cells; i++) {
        if (cells[C_AREA * row + i] != a) {
            a = cells[C_AREA * row + i];
            point = tube_at(law, f[L_K] * f[L_PER_RHO], a);
        }
        cells[C_PER_AREA * row + i] = point.per_area;
        cells[C_C2 * row + i] = point.c2;
        cells[C_THRUST * row + i] = point.thrust;
    }
}

/* The frequency at which a valve and the end cell of lymphangion l ring, for a = 1 and c = 1 m/s.
 * A valve between two lymphangions has a compliance on each side. */
static double valve_rate(const spec *s, const double *values, int l, int side, const double *record)
{
    const int j = valve_at(&s->topology, l, side);
    if (!spec_has_valve(s, j))
        return 0;
    double area = si_value(s, values, PAR_M_st, j) * record[valve_fields_at(s, j) + V_AREA0];
    double sides = opens_out(&s->topology, j, side) ? 1 : 2;
    return sqrt(sides * area * s->cells /
                (record[lymphangion_at(l) + L_AREA0] * si_value(s, values, PAR_L_eff, j) *
                 si_value(s, values, PAR_length, l)));
}

static void start(const spec *s, const double *values, const lymphangion *own, int l,
                  double *record)
{
    double *f = record + lymphangion_at(l);
    const double *areas = record + cells_at(s, l) + C_AREA * ROW_LENGTH(s->cells);
    f[L_CFL_DX] = s->cfl * own->length / s->cells;
    f[L_VALVE_RATE] = fmax(valve_rate(s, values, l, UPSTREAM, record),
                           valve_rate(s, values, l, DOWNSTREAM, record));
    f[L_PACEMAKER_RATE] = s->contraction ? efmc_fastest_rate(own->pacemaker) : 1;
    f[L_PACEMAKER_RATE] = fmax(f[L_PACEMAKER_RATE], 0.5 * GAP_STEPS * record[M_GAP_RATE]);
    f[L_END_AREA + UPSTREAM] = areas[0];
    f[L_END_AREA + DOWNSTREAM] = areas[s->cells - 1];
    /* Only the priming step, which moves nothing, uses this. */
    f[L_STABLE_STEP] = 1e-3 * s->min_step;
    derive_cells(s, l, record);
}

static double steps_per_second(const spec *s, const lymphangion *own, double area, double period)
{
    const double systolic_speed_up = 1.15, stirred_seconds = 5.5;
    double wave = systolic_speed_up * sqrt(tube_at(own->law, own->k_min / own->rho, area).c2);
    double stirred = s->skip_rest && !spec_has_waveforms(s) ? fmin(1, stirred_seconds / period) : 1;
    return stirred / stable_step(s->cfl * own->length / s->cells, 0, wave, area, own->friction, 0,
                                 2 * efmc_fastest_rate(own->pacemaker));
}

static double update_cost(const spec *s)
{
    (void)s;
    return 1;
}

const scheme slic_scheme = {.build_options = build_options,
                            .work_length = work_length,
                            .start = start,
                            .derive_cells = derive_cells,
                            .steps_per_second = steps_per_second,
                            .update_cost = update_cost,
                            .twin_epoch = slic_twin_epoch,
                            .member_fields = SLIC_MEMBER_END,
                            .lymphangion_fields = SLIC_LYMPHANGION_END,
                            .cell_fields = SLIC_CELL_END,
                            .has_teams = true,
                            .naps = true,
                            .epoch = 64,
                            .steps_per_launch = 2048,
                            .turns_per_cell = 8,
                            .other_turns = 60};
