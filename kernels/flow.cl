/* One step of the flow: valves, ends and the three passes of SLIC over a lymphangion's cells.
 * A pass reads only what earlier passes wrote, so its cells can go to any work-items. Each is
 * two loops, because a CPU overlaps short chains of dependent operations better than long ones. */

#define END_KIND(l, side)                                                                          \
    ((side) == 0 ? ((l) == 0 ? INLET : END_VALVE) : ((l) == LYMPHANGIONS - 1 ? OUTLET : END_VALVE))

FUNCTION void advance_valve(member m, position j)
{
    if ((j == 0 && INLET != END_VALVE) || (j == LYMPHANGIONS && OUTLET != END_VALVE))
        return;
    real up = j == 0 ? IMPOSED(m, IMPOSED_INLET, P_NOW) : LYMPH(m, j - 1, L_END_PRESSURE + 1);
    real down = j == LYMPHANGIONS ? IMPOSED(m, IMPOSED_OUTLET, P_NOW) : LYMPH(m, j, L_END_PRESSURE);
    valve_state now = {VALVE(m, j, V_FLOW), VALVE(m, j, V_OPENING)};
    real dt = OWN(m, M_STEP);
    valve_state next = valve_step(valve_of(m, j), now, up - down, dt);
    VALVE(m, j, V_FLOW) = dt > R(0.0) ? next.flow : now.flow;
    VALVE(m, j, V_OPENING) = next.opening;
}

/* Fluxes always use the stable step. FORCE's diffusion grows as 1 / dt, so a step cut short at
 * t_end would otherwise smear the solution. */
FUNCTION slic slic_of(member m, position l)
{
    real half_dt = R(0.5) * OWN(m, M_STABLE_STEP), half_ratio = half_dt * LYMPH(m, l, L_PER_DX);
    slic s = {tube_of(m, l), LYMPH(m, l, L_K) * LYMPH(m, l, L_PER_RHO), half_ratio,
              half_dt * LYMPH(m, l, L_FRICTION), R(0.125) / half_ratio};
    return s;
}

FUNCTION void put_state(member m, position field, position face, flow_state state)
{
    FACE(m, field, face) = state.a;
    FACE(m, field + 1, face) = state.q;
}

FUNCTION flow_state state_at(member m, position field, position face)
{
    return (flow_state){FACE(m, field, face), FACE(m, field + 1, face)};
}

FUNCTION void put_flux(member m, position face, face_flux flux)
{
    FACE(m, F_MASS, face) = flux.mass;
    FACE(m, F_MOMENTUM, face) = flux.momentum;
}

FUNCTION void predict_edges(member m, position l, slic s)
{
    FOR_MY_CELLS (m, i, 0) {
        position behind = i > 0 ? i - 1 : i, ahead = i < CELLS - 1 ? i + 1 : i;
        real a = CELL(m, l, C_AREA, i), q = CELL(m, l, C_FLOW, i);
        real da = limited_slope(a - CELL(m, l, C_AREA, behind), CELL(m, l, C_AREA, ahead) - a);
        real dq = limited_slope(q - CELL(m, l, C_FLOW, behind), CELL(m, l, C_FLOW, ahead) - q);
        cell_edges e =
            slic_half_step(s, a, q, CELL(m, l, C_VELOCITY, i), CELL(m, l, C_STIFFNESS, i), da, dq);
        put_state(m, F_AHEAD, i, e.left);
        put_state(m, F_BEHIND, i + 1, e.right);
    }
    FOR_MY_CELLS (m, i, 0) {
        flow_state left = state_at(m, F_AHEAD, i), right = state_at(m, F_BEHIND, i + 1);
        tube_flux at_left = tube_flux_at(s.law, s.k, left.a, left.q);
        tube_flux at_right = tube_flux_at(s.law, s.k, right.a, right.q);
        FACE(m, F_AHEAD_MOMENTUM, i) = at_left.momentum;
        FACE(m, F_BEHIND_MOMENTUM, i + 1) = at_right.momentum;
        FACE(m, F_DRAG, i) = at_left.velocity + at_right.velocity;
    }
}

FUNCTION void interior_fluxes(member m, slic s)
{
    FOR_MY_CELLS (m, i, 1) {
        force_start f = force_begin(s, state_at(m, F_BEHIND, i), FACE(m, F_BEHIND_MOMENTUM, i),
                                    state_at(m, F_AHEAD, i), FACE(m, F_AHEAD_MOMENTUM, i));
        put_flux(m, i, f.flux);
        put_state(m, F_RICHTMYER, i, f.richtmyer);
    }
    FOR_MY_CELLS (m, i, 1)
        FACE(m, F_MOMENTUM, i) =
            force_momentum(s, state_at(m, F_RICHTMYER, i), FACE(m, F_MOMENTUM, i));
}

FUNCTION end_cell end_cell_of(member m, position l, int side, slic s)
{
    position i = side ? CELLS - 1 : 0;
    return (end_cell){CELL(m, l, C_AREA, i), CELL(m, l, C_FLOW, i), CELL(m, l, C_VELOCITY, i),
                      root_of(s.k * CELL(m, l, C_STIFFNESS, i))};
}

FUNCTION end_state start_end(member m, position l, int side, slic s, end_cell cell)
{
    scalar sign = side ? R(1.0) : R(-1.0);
    mask flowing = is_sound(m);
    real to_cell = VALVE(m, l + side, side ? V_TO_UPSTREAM : V_TO_DOWNSTREAM);
    if (END_KIND(l, side) == END_VALVE)
        return valve_end_start(cell, sign, VALVE(m, l + side, V_FLOW) * to_cell, flowing);
    end_state end = open_end(s, cell);
    if (END_KIND(l, side) == END_CANNULA) {
        real transmural = IMPOSED(m, side ? IMPOSED_OUTLET : IMPOSED_INLET, P_NOW) -
                          IMPOSED(m, IMPOSED_EXTERNAL + l, P_NOW);
        real a = tube_area(s.law, transmural / LYMPH(m, l, L_K), LYMPH(m, l, L_END_AREA + side),
                           flowing, NEWTON_TOLERANCE);
        LYMPH(m, l, L_END_AREA + side) = a;
        end = cannula_end(s, cell, sign, a, flowing);
    }
    VALVE(m, l + side, V_FLOW) = end.flux.mass;
    return end;
}

FUNCTION void finish_end(member m, position l, int side, end_state end, end_cell cell)
{
    put_flux(m, side ? CELLS : 0, end.flux);
    mask holds = END_KIND(l, side) == END_CANNULA ? cannula_is_sound(end, side ? R(1.0) : R(-1.0))
                                                  : end_is_sound(end, cell);
    mask broken = is_sound(m) & !holds;
    if (END_KIND(l, side) != END_OPEN && any_lane(broken))
        raise_fault(m, l, broken, end_fault(end, cell), (scalar)(side ? CELLS - 1 : 0));
}

/* Both ends go through Newton's method together, since each is one long dependent chain. */
FUNCTION void end_fluxes(member m, position l, slic s)
{
    end_cell first = end_cell_of(m, l, 0, s), last = end_cell_of(m, l, 1, s);
    end_state up = start_end(m, l, 0, s, first), down = start_end(m, l, 1, s, last);
    int iteration = 0;
    do {
        if (END_KIND(l, 0) == END_VALVE)
            up = valve_end_refine(up, s, first, R(-1.0));
        if (END_KIND(l, 1) == END_VALVE)
            down = valve_end_refine(down, s, last, R(1.0));
    } while (any_lane(up.unsettled | down.unsettled) && ++iteration < NEWTON_ITERATIONS);
    finish_end(m, l, 0, up, first);
    finish_end(m, l, 1, down, last);
}

/* The finite-volume update. The area is a compensated sum: in slow filling or on a fine mesh a step
 * adds less than one fp32 ulp, and the lymph would be lost. */
FUNCTION void update_cells(member m, position l, tube law)
{
    real dt = OWN(m, M_STEP), ratio = dt * LYMPH(m, l, L_PER_DX);
    real half_drag = R(0.5) * dt * LYMPH(m, l, L_FRICTION);
    real area = R(0.0), shear = R(0.0), flow = R(0.0), stiffness = R(0.0), least_area = NEVER;
    FOR_MY_CELLS (m, i, 0) {
        total a = {CELL(m, l, C_AREA, i), CELL(m, l, C_AREA_CARRY, i)};
        a = total_add(a, ratio * (FACE(m, F_MASS, i) - FACE(m, F_MASS, i + 1)));
        real push = ratio * (FACE(m, F_MOMENTUM, i) - FACE(m, F_MOMENTUM, i + 1));
        real q = CELL(m, l, C_FLOW, i) + (push - half_drag * FACE(m, F_DRAG, i));
        CELL(m, l, C_AREA, i) = a.sum;
        CELL(m, l, C_AREA_CARRY, i) = a.carry;
        CELL(m, l, C_FLOW, i) = q;
    }
    FOR_MY_CELLS (m, i, 0) {
        real a = CELL(m, l, C_AREA, i);
        tube_point point = tube_at(law, a);
        real u = CELL(m, l, C_FLOW, i) * (point.root * point.root);
        CELL(m, l, C_VELOCITY, i) = u;
        CELL(m, l, C_STIFFNESS, i) = point.stiffness;
        area += a;
        shear += u * point.root;
        flow = greater(flow, fabs(u));
        stiffness = greater(stiffness, point.stiffness);
        least_area = lesser(least_area, a);
    }
    PART(m, PART_AREA, m.part) = area;
    PART(m, PART_SHEAR, m.part) = shear;
    PART(m, PART_FLOW, m.part) = flow;
    PART(m, PART_STIFFNESS, m.part) = stiffness;
    PART(m, PART_LEAST_AREA, m.part) = least_area;
}
