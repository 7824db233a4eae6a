#include "model/member.h"

#include "model/lymphangion.h"
#include "model/units.h"

_Static_assert(sizeof(tube) == TUBE_FIELDS * sizeof(double), "record.h must match");
_Static_assert(sizeof(efmc) == EFMC_FIELDS * sizeof(double), "record.h must match");
_Static_assert(sizeof(stimulus_law) == STIMULUS_FIELDS * sizeof(double), "record.h must match");
_Static_assert(sizeof(valve) == VALVE_LAW_FIELDS * sizeof(double), "record.h must match");

void member_waveforms(const spec *s, buffer *pairs)
{
    for (size_t i = 0; i < ITEM_COUNT(s->assignments, assignment); i++) {
        const curve *c = &ITEMS(s->assignments, assignment)[i].waveform;
        for (size_t k = 0; k < curve_length(c); k++) {
            double pair[] = {curve_points(c)[k].x, curve_points(c)[k].y * PA_PER_CMH2O};
            buffer_add(pairs, pair, sizeof pair);
        }
    }
}

static double *imposed_fields(const spec *s, double *record, int channel)
{
    return &record[IMPOSED_AT(s->lymphangions) + channel * IMPOSED_FIELDS];
}

static void start_imposed(const spec *s, const double *values, int channel, double *record)
{
    parameter_id id = channel == IMPOSED_INLET    ? PAR_p_in
                      : channel == IMPOSED_OUTLET ? PAR_p_out
                                                  : PAR_p_e;
    int item = channel < IMPOSED_EXTERNAL ? 0 : channel - IMPOSED_EXTERNAL;
    double *p = imposed_fields(s, record, channel);
    double relative = values[value_at(s, id, item)] - values[value_at(s, PAR_p_e, 0)];
    p[P_NOW] = p[P_VALUE] = relative * PA_PER_CMH2O;
    p[P_UNTIL] = NEVER;
    const assignment *a = spec_waveform(s, id, item);
    if (!a)
        return;
    for (const assignment *other = ITEMS(s->assignments, assignment); other < a; other++)
        p[P_NEXT_POINT] += (double)curve_length(&other->waveform);
    size_t length = curve_length(&a->waveform);
    p[P_END_POINT] = p[P_NEXT_POINT] + (double)length;
    p[P_UNTIL] = curve_points(&a->waveform)[0].x;
    record[M_SETTLED] = fmax(record[M_SETTLED], curve_points(&a->waveform)[length - 1].x);
}

static double area0_of(const spec *s, const double *values, int l)
{
    double r0 = si_value(s, values, PAR_r0, l < 0 ? 0 : l - (l == s->lymphangions));
    return M_PI * r0 * r0;
}

static bool has_valve(const spec *s, int j)
{
    return (j > 0 || s->inlet == END_VALVE) && (j < s->lymphangions || s->outlet == END_VALVE);
}

static double *valve_fields(const spec *s, double *record, int j)
{
    return &record[VALVES_AT(s->lymphangions) + j * VALVE_FIELDS];
}

#define SI(name) si_value(s, values, PAR_##name, item)

static void start_valve(const spec *s, const double *values, int item, double *record)
{
    double *v = valve_fields(s, record, item);
    double up = area0_of(s, values, item - 1), down = area0_of(s, values, item);
    v[V_AREA0] = 0.5 * (up + down);
    v[V_TO_UPSTREAM] = v[V_AREA0] / up;
    v[V_TO_DOWNSTREAM] = v[V_AREA0] / down;
    v[V_OPENING] = has_valve(s, item) ? SI(xi_start) : 1;
    valve law = {SI(M_rg),
                 SI(M_st) - SI(M_rg),
                 SI(K_vo),
                 SI(K_vc),
                 SI(dp_open),
                 SI(dp_close),
                 1 / (SI(rho) * SI(L_eff)),
                 friction_rate(s, values, v[V_AREA0]),
                 1 / SI(L_eff)};
    memcpy(v + V_LAW, &law, sizeof law);
}

/* The frequency at which a valve and the end cell of lymphangion l ring, for a = 1 and c = 1 m/s.
 * A valve between two lymphangions has a compliance on each side. */
static double valve_rate(const spec *s, const double *values, const lymphangion *own, int item)
{
    if (!has_valve(s, item))
        return 0;
    double area = SI(M_st) * 0.5 * (area0_of(s, values, item - 1) + area0_of(s, values, item));
    double sides = item > 0 && item < s->lymphangions ? 2 : 1;
    return sqrt(sides * area * s->cells / (own->area0 * SI(L_eff) * own->length));
}

/* A potential smaller than this is linear, lies in the activation region, and moves the wall's
 * stiffness by less than a tenth of the rest tolerance in a radian of its spiral. */
static double quiet_amplitude2(const spec *s, const lymphangion *own)
{
    efmc p = own->pacemaker;
    double linear = 0.05 * p.a2 / (1 + p.a2 * p.a3);
    double stirring = p.c1 * (own->k_max / own->k_min - 1) / sqrt(p.a1 * p.b1);
    double harmless = stirring > 0 ? 0.1 * s->rest_tolerance / stirring : 1;
    return fmin(fmin(linear * linear, 0.25 * p.radius2), harmless);
}

static void put_constants(const spec *s, const double *values, const lymphangion *own, int l,
                          double *f)
{
    memcpy(f + L_TUBE, &own->law, sizeof own->law);
    memcpy(f + L_EFMC, &own->pacemaker, sizeof own->pacemaker);
    memcpy(f + L_STIMULUS_LAW, &own->stimulus, sizeof own->stimulus);
    f[L_K_MIN] = own->k_min;
    f[L_K_RANGE] = own->k_max - own->k_min;
    f[L_MODULUS_PER_K] = 1 / own->k_per_modulus;
    f[L_PER_RHO] = 1 / own->rho;
    f[L_PER_DX] = s->cells / own->length;
    f[L_CFL_DX] = s->cfl * own->length / s->cells;
    f[L_FRICTION] = own->friction;
    f[L_VALVE_RATE] = fmax(valve_rate(s, values, own, l), valve_rate(s, values, own, l + 1));
    f[L_PACEMAKER_RATE] = s->contraction ? efmc_fastest_rate(own->pacemaker) : 1;
    f[L_SHEAR_FACTOR] = own->shear_factor;
    f[L_DIAMETER0] = 2 * own->r0;
    f[L_AREA0] = own->area0;
    f[L_VOLUME0] = own->area0 * own->length;
    f[L_QUIET2] = quiet_amplitude2(s, own);
}

static void start_pacemaker(const spec *s, const double *values, int item, double *f)
{
    f[L_S] = SI(s_start);
    f[L_K] = f[L_K_MIN] + f[L_S] * f[L_K_RANGE];
    f[L_SCALE] = f[L_ARMED] = 1;
    if (!s->contraction)
        return;
    f[L_STIMULUS] = SI(I_start);
    double size = fmax(fabs(SI(v_start)), fabs(SI(w_start)));
    int exponent = size > 0 ? ilogb(size) : 0;
    f[L_V] = ldexp(SI(v_start), -exponent);
    f[L_W] = ldexp(SI(w_start), -exponent);
    f[L_EXPONENT] = exponent;
    f[L_SCALE] = ldexp(1, exponent < -60 ? -60 : exponent);
}

/* A lymphangion's own profile beats the common one, in either way of giving the area. */
static const profile *profile_for(const spec *s, profile_kind kind, profile_kind rival, int l)
{
    for (int item = l;; item = ALL_ITEMS) {
        const profile *p = spec_profile(s, kind, item);
        p = p ? p : spec_profile(s, rival, item);
        if (p || item == ALL_ITEMS)
            return p;
    }
}

void member_derive_cells(const spec *s, int l, double *record)
{
    const double *f = record + lymphangion_at(l);
    const int row = ROW_LENGTH(s->cells);
    double *cells = record + cells_at(s, l), a = NAN;
    tube law;
    memcpy(&law, f + L_TUBE, sizeof law);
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

/* Returns false if the tube law has no area for the starting pressure. */
static bool start_cells(const spec *s, const lymphangion *own, int l, double *record)
{
    double *f = record + lymphangion_at(l);
    const int row = ROW_LENGTH(s->cells);
    double *cells = record + cells_at(s, l);
    const profile *shape = profile_for(s, PROFILE_AREA, PROFILE_PRESSURE, l);
    const profile *motion = profile_for(s, PROFILE_VELOCITY, PROFILE_VELOCITY, l);
    double external = imposed_fields(s, record, IMPOSED_EXTERNAL + l)[P_NOW];
    double a =
        lymphangion_area(own, imposed_fields(s, record, IMPOSED_INLET)[P_NOW] - external, f[L_K]);
    for (int i = 0; i < s->cells; i++) {
        double from = (double)i / s->cells, to = (double)(i + 1) / s->cells;
        if (shape) {
            a = curve_mean(&shape->curve, from, to);
            if (shape->kind == PROFILE_PRESSURE)
                a = lymphangion_area(own, a * PA_PER_CMH2O - record[M_DATUM] - external, f[L_K]);
        }
        double u = motion ? 1e-3 * curve_mean(&motion->curve, from, to) : 0;
        cells[C_AREA * row + i] = s->fp64 ? a : (double)(float)a;
        cells[C_FLOW * row + i] = a * u;
        f[L_MEAN_AREA] += cells[C_AREA * row + i] / s->cells;
        if (i == (s->cells - 1) / 2 || i == s->cells / 2)
            f[L_CENTRE_FLOW] += a * u * (s->cells % 2 ? 1 : 0.5);
    }
    member_derive_cells(s, l, record);
    f[L_END_AREA] = cells[C_AREA * row];
    f[L_END_AREA + 1] = cells[C_AREA * row + s->cells - 1];
    f[L_INFLOW] = f[L_MEAN_AREA];
    f[L_INFLOW + 1] = s->fp64 ? 0 : f[L_MEAN_AREA] - (double)(float)f[L_MEAN_AREA];
    /* Only the priming step, which moves nothing, uses this. */
    f[L_STABLE_STEP] = 1e-3 * s->min_step;
    return isfinite(f[L_MEAN_AREA]);
}

static void refuse(double *record, int l, int cause)
{
    record[M_PHASE] = PHASE_FAILED;
    record[lymphangion_at(l) + L_FAULT] = cause;
    record[lymphangion_at(l) + L_FAULT_CELL] = -1;
}

void member_start(const spec *s, const double *values, double *record)
{
    memset(record, 0, record_length(s) * sizeof *record);
    target culprit;
    if (spec_check_values(s, values, &culprit) != LYMPHCL_OK) {
        refuse(record, 0, FAULT_PARAMETERS);
        return;
    }
    record[M_PHASE] = PHASE_FLOWING;
    record[M_T_END] = s->t_end;
    record[M_LEAST_STEP] = s->min_step;
    record[M_DATUM] = si_value(s, values, PAR_p_e, 0);
    record[M_REPEAT_TOLERANCE] = s->stop == STOP_PERIODIC ? s->periodic_tolerance : 0;
    record[M_REST_TOLERANCE] = s->skip_rest ? s->rest_tolerance : 0;
    for (int channel = 0; channel < IMPOSED_EXTERNAL + s->lymphangions; channel++)
        start_imposed(s, values, channel, record);
    for (int j = 0; j <= s->lymphangions; j++)
        start_valve(s, values, j, record);
    for (int l = 0; l < s->lymphangions; l++) {
        lymphangion own = lymphangion_make(s, values, l);
        if (!s->contraction)
            own.pacemaker.c1 = own.pacemaker.c2 = own.stimulus.k_ca1 = own.stimulus.k_ca2 = 0;
        put_constants(s, values, &own, l, record + lymphangion_at(l));
        start_pacemaker(s, values, l, record + lymphangion_at(l));
        if (!start_cells(s, &own, l, record))
            refuse(record, l, FAULT_COLLAPSE);
    }
}

bool member_can_resume(const spec *s, double *record)
{
    size_t points = 0;
    for (size_t i = 0; i < ITEM_COUNT(s->assignments, assignment); i++)
        points += curve_length(&ITEMS(s->assignments, assignment)[i].waveform);
    bool sound = record[M_PHASE] == PHASE_FLOWING || record[M_PHASE] == PHASE_RESTING;
    for (int channel = 0; channel < IMPOSED_EXTERNAL + s->lymphangions; channel++) {
        const double *p = imposed_fields(s, record, channel);
        sound = sound && p[P_NEXT_POINT] >= 0 && p[P_NEXT_POINT] <= p[P_END_POINT] &&
                p[P_END_POINT] <= (double)points;
    }
    return sound;
}
