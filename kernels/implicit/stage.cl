/* One stage, by Newton's method on the pressures of the cells.
 *
 * The linear system is tridiagonal along the whole chain. It is eliminated as a ladder of
 * conductances and compliances, in which nothing is subtracted from a pivot: a long step makes a
 * face's conductance millions of times a cell's compliance, which the usual elimination would round
 * away in fp32. Flows then follow from the balance of volume, and never from a difference of
 * pressures. Convection and the areas in the friction lag by one iteration. */

#define MOST_ITERATIONS 4
/* An iteration settles if it changes no area by more than this share, times the root of the
 * tolerance: what is left of the tube law is then a thousandth of the tolerance. */
#define SETTLED_AREA R(0.01)
/* Each valve's own equations must also give the flow that was solved for, to this share of it times
 * the root of the tolerance, or to a volume of this share of the tolerance. */
#define SETTLED_FLOW R(0.3)
#define SETTLED_LEAK R(1e-3)

typedef struct {
    int number;
    real tau, per_tau; /* the length of its backward Euler step */
    real time;         /* since the step began */
} stage;

/* A face passes flow + conductance x (the change of the pressure drop across it). */
typedef struct {
    real flow, conductance;
} passage;

/* All that lies upstream of a place delivers flow - yield x (the change of the pressure there). */
typedef struct {
    real flow, yield;
} supply;

FUNCTION supply through(supply from, passage face, WORK_SPACE real *offset, WORK_SPACE real *gain)
{
    real per_sum = R(1.0) / (from.yield + face.conductance), share = face.conductance * per_sum;
    *offset = (from.flow - face.flow) * per_sum;
    *gain = share;
    return (supply){share * from.flow + (from.yield * per_sum) * face.flow, from.yield * share};
}

/* What a valve has on one side: the pressure with no flow, and its loss for a flow of 1. */
typedef struct {
    real pressure, impedance;
} valve_side;

typedef struct {
    real per_area, pressure, convection; /* the pressure is transmural */
} cell_trial;

FUNCTION valve_side outside_of(member m, position j, int side, stage s)
{
    return (valve_side){imposed_after(m, imposed_outside(side), s.time),
                        pipette_impedance(m, j, side)};
}

FUNCTION real trial_area(member m, position l, position i)
{
    return CELL(m, l, C_AREA, i) + TRIAL(m, l, W_GROWTH, i);
}

/* The flow at a centre, for convection. A quick stream would ring with the mean of its faces, so
 * towards this Mach number it comes from upwind. That costs a steady flow no accuracy. */
#define UPWIND_MACH R(0.25)

FUNCTION real convected_flow(real before, real after, real per_area, real per_c2)
{
    real mean = R(0.5) * (before + after), u = mean * per_area;
    real lean = lesser(R(1.0), u * u * per_c2 * (R(1.0) / (UPWIND_MACH * UPWIND_MACH)));
    return between(mean, mean > R(0.0) ? before : after, lean);
}

/* Also sets the cell's compliance. */
FUNCTION cell_trial try_cell(member m, position l, position i, tube law, real stiffness)
{
    real a = trial_area(m, l, i);
    tube_point point = tube_at(law, stiffness, a);
    real per_c2 = R(1.0) / point.c2;
    real q = convected_flow(TRIAL(m, l, W_FLOW, i), TRIAL(m, l, W_FLOW, i + 1), point.per_area,
                            per_c2 / LYMPH(m, l, L_PER_RHO));
    TRIAL(m, l, W_COMPLIANCE, i) = a * per_c2;
    return (cell_trial){point.per_area, stiffness * point.psi, q * q * point.per_area};
}

/* The momentum of the half cell between an end of the lymphangion and the centre next to it. A
 * vessel that drains to a low pressure narrows steeply there, so 1 / a follows a parabola through
 * the three nearest centres. */
FUNCTION valve_side half_cell(member m, position l, int side, stage s, cell_trial end)
{
    const position face = side == UPSTREAM ? 0 : CELLS;
    const scalar outward = side == UPSTREAM ? R(-1.0) : R(1.0);
    real second = R(1.0) / trial_area(m, l, side == UPSTREAM ? 1 : CELLS - 2);
    real third = R(1.0) / trial_area(m, l, side == UPSTREAM ? 2 : CELLS - 3);
    real rise = end.per_area - second, curve = rise - (second - third);
    real least = R(0.5) * end.per_area;
    real per_area = greater(least, end.per_area + R(0.25) * rise + (R(1.0) / R(6.0)) * curve);
    real at_face = greater(least, end.per_area + R(0.5) * rise + R(0.375) * curve);
    real density = per_area / LYMPH(m, l, L_PER_RHO), q = TRIAL(m, l, W_FLOW, face);
    real inertia = R(0.5) * density / LYMPH(m, l, L_PER_DX);
    real pressure = end.pressure + imposed_after(m, IMPOSED_EXTERNAL + l, s.time) +
                    outward * inertia * s.per_tau * TRIAL(m, l, W_BASE_FLOW, face) +
                    density * (end.convection - q * q * at_face);
    real impedance = inertia * (s.per_tau + LYMPH(m, l, L_FRICTION) * per_area);
    return (valve_side){pressure, impedance * flow_scale(m, valve_at(l, side), SIDES - 1 - side)};
}

FUNCTION passage inner_face(member m, position l, position face, stage s, cell_trial behind,
                            cell_trial ahead)
{
    real per_area = R(0.5) * (behind.per_area + ahead.per_area);
    real ratio = s.tau * LYMPH(m, l, L_PER_DX), drag = s.tau * LYMPH(m, l, L_FRICTION);
    real ease = R(1.0) / (per_area + drag * per_area * per_area);
    real undamped = per_area * ease, conductance = (ratio * LYMPH(m, l, L_PER_RHO)) * ease;
    real coasting = TRIAL(m, l, W_BASE_FLOW, face) + ratio * (behind.convection - ahead.convection);
    return (passage){undamped * coasting + conductance * (behind.pressure - ahead.pressure),
                     conductance};
}

/* A valve in series with the half cells beside it. A cannula is the half cell alone. */
FUNCTION passage valve_face(member m, position j, valve_side up, valve_side down)
{
    real drive = up.pressure - down.pressure, impedance = up.impedance + down.impedance;
    TRIAL_VALVE(m, j, X_DRIVE) = drive;
    TRIAL_VALVE(m, j, X_IMPEDANCE) = impedance;
    if (!is_valve(j))
        return (passage){drive / impedance, R(1.0) / impedance};
    real own = TRIAL_VALVE(m, j, X_CONDUCTANCE), share = R(1.0) / (R(1.0) + own * impedance);
    real flow = TRIAL_VALVE(m, j, X_OWN_FLOW) + own * (drive - TRIAL_VALVE(m, j, X_DROP));
    return (passage){share * flow, share * own};
}

/* Takes a supply in the units of the lymphangion before the valve, and gives it in its own. */
FUNCTION supply through_valve(member m, position j, supply from, passage face)
{
    supply passed = {face.flow, face.conductance};
    if (!opens_out(j, UPSTREAM)) {
        real per_scale = R(1.0) / flow_scale(m, j, UPSTREAM);
        passed = through((supply){from.flow * per_scale, from.yield * per_scale}, face,
                         &TRIAL_VALVE(m, j, X_OFFSET), &TRIAL_VALVE(m, j, X_GAIN));
    }
    TRIAL_VALVE(m, j, X_PASSED_FLOW) = passed.flow;
    TRIAL_VALVE(m, j, X_PASSED_YIELD) = passed.yield;
    return passed;
}

/* What is left of a supply after the cell has taken what it stores. */
FUNCTION supply past_cell(member m, position l, position i, real per_ratio, supply from)
{
    real stored = TRIAL(m, l, W_GROWTH, i) - TRIAL(m, l, W_BASE_GROWTH, i);
    return (supply){from.flow - per_ratio * stored,
                    from.yield + per_ratio * TRIAL(m, l, W_COMPLIANCE, i)};
}

FUNCTION real stage_stiffness(member m, position l, stage s)
{
    const real first = TRIAL_LYMPH(m, l, Y_STIFFNESS + FIRST_STAGE);
    const real second = TRIAL_LYMPH(m, l, Y_STIFFNESS + SECOND_STAGE);
    return s.number == FIRST_STAGE ? first : second;
}

FUNCTION void eliminate(member m, stage s)
{
    valve_side up = outside_of(m, valve_at(0, UPSTREAM), UPSTREAM, s);
    supply from = {R(0.0), R(0.0)};
    FOR_ALL_LYMPHANGIONS (l) {
        const position j = valve_at(l, UPSTREAM);
        const tube law = tube_of(m, l);
        const real stiffness = stage_stiffness(m, l, s);
        const real per_ratio = s.per_tau / LYMPH(m, l, L_PER_DX);
        cell_trial behind = try_cell(m, l, 0, law, stiffness);
        valve_side down = half_cell(m, l, UPSTREAM, s, behind);
        from = through_valve(m, j, from, valve_face(m, j, up, down));
        real scale = flow_scale(m, j, DOWNSTREAM);
        from = past_cell(m, l, 0, per_ratio, (supply){from.flow * scale, from.yield * scale});
        OVER_WORK_IN_PAIRS for (position i = 1; i < CELLS; i++)
        {
            cell_trial ahead = try_cell(m, l, i, law, stiffness);
            from = through(from, inner_face(m, l, i, s, behind, ahead), &TRIAL(m, l, W_OFFSET, i),
                           &TRIAL(m, l, W_GAIN, i));
            from = past_cell(m, l, i, per_ratio, from);
            behind = ahead;
        }
        up = half_cell(m, l, DOWNSTREAM, s, behind);
    }
    const position last = valve_at(LYMPHANGIONS - 1, DOWNSTREAM);
    through_valve(m, last, from, valve_face(m, last, up, outside_of(m, last, DOWNSTREAM, s)));
}

/* Puts the valve at a drop, and returns the flow that its own equations give there. */
FUNCTION real try_valve(member m, position j, mask where, stage s, real drop)
{
    valve_state base = {TRIAL_VALVE(m, j, X_BASE_FLOW), TRIAL_VALVE(m, j, X_BASE_OPENING)};
    valve_response now =
        valve_backward_step(valve_of(m, j), base, drop, TRIAL_VALVE(m, j, X_BLUR), s.tau);
    SET_WHERE(where, TRIAL_VALVE(m, j, X_DROP), drop);
    SET_WHERE(where, TRIAL_VALVE(m, j, X_OPENING), now.state.opening);
    TRIAL_VALVE(m, j, X_OWN_FLOW) = now.state.flow;
    TRIAL_VALVE(m, j, X_CONDUCTANCE) = now.conductance;
    return now.state.flow;
}

/* Takes the pressure change after the valve to that before it, and returns the valve's flow.
 * `l` is a lymphangion beside it. */
FUNCTION real correct_valve(member m, position j, position l, mask active, stage s, real *change,
                            mask *unsettled)
{
    real after = *change;
    real flow = TRIAL_VALVE(m, j, X_PASSED_FLOW) - TRIAL_VALVE(m, j, X_PASSED_YIELD) * after;
    *change = opens_out(j, UPSTREAM)
                  ? (real)R(0.0)
                  : TRIAL_VALVE(m, j, X_OFFSET) + TRIAL_VALVE(m, j, X_GAIN) * after;
    SET_WHERE(active, TRIAL_VALVE(m, j, X_FLOW), flow);
    if (!is_valve(j))
        return flow;
    real drop =
        TRIAL_VALVE(m, j, X_DRIVE) + (*change - after) - TRIAL_VALVE(m, j, X_IMPEDANCE) * flow;
    real leak = (SETTLED_LEAK * (scalar)CELLS) * OWN(m, M_TOLERANCE) * LYMPH(m, l, L_MEAN_AREA) *
                s.per_tau / LYMPH(m, l, L_PER_DX);
    real allowed = SETTLED_FLOW * OWN(m, M_ROOT_TOLERANCE) * fabs(flow) + leak;
    *unsettled |= !(fabs(try_valve(m, j, active, s, drop) - flow) <= allowed);
    return flow;
}

/* Returns the lanes that need another iteration. */
FUNCTION mask substitute(member m, mask active, stage s)
{
    mask unsettled = 0;
    real change = R(0.0);
    real flow = correct_valve(m, valve_at(LYMPHANGIONS - 1, DOWNSTREAM), LYMPHANGIONS - 1, active,
                              s, &change, &unsettled);
    ROLLED for (position l = LYMPHANGIONS - 1; l >= 0; l--)
    {
        const position j = valve_at(l, UPSTREAM);
        const real per_ratio = s.per_tau / LYMPH(m, l, L_PER_DX);
        real largest = R(0.0);
        flow *= flow_scale(m, valve_at(l, DOWNSTREAM), UPSTREAM);
        OVER_WORK_IN_PAIRS for (position i = CELLS - 1; i >= 0; i--)
        {
            real more = TRIAL(m, l, W_COMPLIANCE, i) * change;
            real growth = TRIAL(m, l, W_GROWTH, i) + more;
            SET_WHERE(active, TRIAL(m, l, W_FLOW, i + 1), flow);
            SET_WHERE(active, TRIAL(m, l, W_GROWTH, i), growth);
            largest = greater_size(largest, more);
            flow += per_ratio * (growth - TRIAL(m, l, W_BASE_GROWTH, i));
            if (i > 0)
                change = TRIAL(m, l, W_OFFSET, i) + TRIAL(m, l, W_GAIN, i) * change;
        }
        unsettled |=
            !(largest <= SETTLED_AREA * OWN(m, M_ROOT_TOLERANCE) * LYMPH(m, l, L_MEAN_AREA));
        flow = correct_valve(m, j, l, active, s, &change, &unsettled);
        SET_WHERE(active, TRIAL(m, l, W_FLOW, 0), flow * flow_scale(m, j, DOWNSTREAM));
    }
    return active & unsettled;
}

/* From the bases and guesses in the working memory. Returns the lanes that did not settle. */
FUNCTION mask solve_stage(member m, mask active, stage s)
{
    FOR_ALL_VALVES (j)
        if (is_valve(j))
            try_valve(m, j, (mask)-1, s, TRIAL_VALVE(m, j, X_DROP));
    ROLLED for (int turn = 0; turn < MOST_ITERATIONS && any_lane(active); turn++)
    {
        eliminate(m, s);
        active = substitute(m, active, s);
    }
    return active;
}
