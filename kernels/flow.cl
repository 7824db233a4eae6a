/* One step of the flow: valves, ends and the two passes of SLIC over a lymphangion's cells.
 * A pass reads only what earlier passes wrote, so its cells can go to any work-items. */

#define END_KIND(l, side)                                                                          \
    ((side) == 0 ? ((l) == 0 ? INLET : END_VALVE) : ((l) == LYMPHANGIONS - 1 ? OUTLET : END_VALVE))

/* rho c^2 at one end of a lymphangion: what a relative change in its area does to the pressure. */
FUNCTION real end_modulus(member m, position l, int side)
{
    return CELL(m, l, C_C2, side ? CELLS - 1 : 0) / LYMPH(m, l, L_PER_RHO);
}

FUNCTION void advance_valve(member m, position j)
{
    OPENING_BEFORE(m, j) = VALVE(m, j, V_OPENING);
    if ((j == 0 && INLET != END_VALVE) || (j == LYMPHANGIONS && OUTLET != END_VALVE))
        return;
    real up = j == 0 ? IMPOSED(m, IMPOSED_INLET, P_NOW) : LYMPH(m, j - 1, L_END_PRESSURE + 1);
    real down = j == LYMPHANGIONS ? IMPOSED(m, IMPOSED_OUTLET, P_NOW) : LYMPH(m, j, L_END_PRESSURE);
    valve_state now = {VALVE(m, j, V_FLOW), VALVE(m, j, V_OPENING)};
    real size = fabs(up);
    if (j > 0)
        size += end_modulus(m, j - 1, 1);
    if (j < LYMPHANGIONS)
        size += end_modulus(m, j, 0);
    real dt = OWN(m, M_STEP);
    valve_state next = valve_step(valve_of(m, j), now, up - down, R(4.0) * ROUNDING * size, dt);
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

FUNCTION cell_state cell_of(member m, position l, position i)
{
    return (cell_state){CELL(m, l, C_AREA, i), CELL(m, l, C_FLOW, i), CELL(m, l, C_PER_AREA, i),
                        CELL(m, l, C_C2, i), CELL(m, l, C_THRUST, i)};
}

FUNCTION real velocity_of(member m, position l, position i)
{
    return CELL(m, l, C_FLOW, i) * CELL(m, l, C_PER_AREA, i);
}

FUNCTION void put_flux(member m, position face, face_flux flux)
{
    FACE(m, F_MASS, face) = flux.mass;
    FACE(m, F_MOMENTUM, face) = flux.momentum;
}

/* The difference across a face. It is zero at the ends, which leaves the end cells no slope. */
FUNCTION flow_state rise_at(member m, position l, position face)
{
    position behind = face > 0 ? face - 1 : face, ahead = face < CELLS ? face : face - 1;
    return (flow_state){CELL(m, l, C_AREA, ahead) - CELL(m, l, C_AREA, behind),
                        CELL(m, l, C_FLOW, ahead) - CELL(m, l, C_FLOW, behind)};
}

/* A work-item with all the cells hands each one's half step on to the next face, and what it leaves
 * at face 0 is replaced by the end's flux. In a team, computing a half step twice is cheaper than
 * a barrier. */
FUNCTION void interior_fluxes(member m, position l, slic s)
{
    cell_edge behind = {R(0.0)};
    flow_state rise = {R(0.0)};
    FOR_MY_CELLS (m, i) {
        if (PARTS > 1) {
            position previous = i > 0 ? i - 1 : i;
            rise = rise_at(m, l, i);
            behind =
                slic_half_step(s, cell_of(m, l, previous), rise_at(m, l, previous), rise).right;
        }
        flow_state next_rise = rise_at(m, l, i + 1);
        half_step here = slic_half_step(s, cell_of(m, l, i), rise, next_rise);
        if (PARTS == 1 || i > 0)
            put_flux(m, i, force(s, behind, here.left));
        FACE(m, F_VELOCITY, i) = here.velocity;
        behind = here.right;
        rise = next_rise;
    }
}

FUNCTION end_state start_end(member m, position l, int side, slic s, end_cell cell)
{
    scalar sign = side ? R(1.0) : R(-1.0);
    mask flowing = is_sound(m);
    real to_cell = VALVE(m, l + side, side ? V_TO_UPSTREAM : V_TO_DOWNSTREAM);
    if (END_KIND(l, side) == END_VALVE)
        return valve_end_start(cell, sign, VALVE(m, l + side, V_FLOW) * to_cell, flowing);
    end_state end = open_end(cell);
    if (END_KIND(l, side) == END_CANNULA) {
        real transmural = IMPOSED(m, side ? IMPOSED_OUTLET : IMPOSED_INLET, P_NOW) -
                          IMPOSED(m, IMPOSED_EXTERNAL + l, P_NOW);
        real a = tube_area(s.law, transmural / LYMPH(m, l, L_K), LYMPH(m, l, L_END_AREA + side),
                           flowing, CANNULA_TOLERANCE);
        LYMPH(m, l, L_END_AREA + side) = a;
        end = cannula_end(s, cell, sign, a, flowing);
    }
    VALVE(m, l + side, V_FLOW) = end.flux.mass;
    return end;
}

FUNCTION void finish_end(member m, position l, int side, end_state end, end_cell cell)
{
    const int kind = END_KIND(l, side);
    put_flux(m, side ? CELLS : 0, end.flux);
    mask broken =
        is_sound(m) & !(kind == END_CANNULA ? cannula_is_sound(end) : end_is_sound(end, cell));
    if (kind == END_OPEN || !any_lane(broken))
        return;
    const position i = side ? CELLS - 1 : 0;
    if (kind == END_VALVE) {
        end = valve_end_search(end, slic_of(m, l), end_cell_from(cell_of(m, l, i)),
                               side ? R(1.0) : R(-1.0), broken);
        put_flux(m, side ? CELLS : 0, end.flux);
        broken &= !end_is_sound(end, cell);
    }
    raise_fault(m, l, broken, end_fault(end, cell), (scalar)i);
}

/* Both ends go through Newton's method together, since each is one long dependent chain. */
FUNCTION void end_fluxes(member m, position l, slic s)
{
    end_cell first = end_cell_from(cell_of(m, l, 0));
    end_cell last = end_cell_from(cell_of(m, l, CELLS - 1));
    end_state up = start_end(m, l, 0, s, first), down = start_end(m, l, 1, s, last);
    for (int turn = 0; any_lane(up.unsettled | down.unsettled) && turn < NEWTON_ITERATIONS;
         turn++) {
        if (END_KIND(l, 0) == END_VALVE)
            up = valve_end_refine(up, s, first, R(-1.0));
        if (END_KIND(l, 1) == END_VALVE)
            down = valve_end_refine(down, s, last, R(1.0));
    }
    finish_end(m, l, 0, up, first);
    finish_end(m, l, 1, down, last);
}

/* The finite-volume update. The area is a compensated sum: in slow filling or on a fine mesh a step
 * adds less than one fp32 ulp, and the lymph would be lost. */
FUNCTION void update_cells(member m, position l)
{
    real dt = OWN(m, M_STEP), ratio = dt * LYMPH(m, l, L_PER_DX),
         drag = dt * LYMPH(m, l, L_FRICTION);
    FOR_MY_CELLS (m, i) {
        total a = {CELL(m, l, C_AREA, i), CELL(m, l, C_AREA_CARRY, i)};
        a = total_add_product(a, ratio, FACE(m, F_MASS, i) - FACE(m, F_MASS, i + 1));
        real q = CELL(m, l, C_FLOW, i) - drag * FACE(m, F_VELOCITY, i);
        q += ratio * (FACE(m, F_MOMENTUM, i) - FACE(m, F_MOMENTUM, i + 1));
        CELL(m, l, C_AREA, i) = a.sum;
        CELL(m, l, C_AREA_CARRY, i) = a.carry;
        CELL(m, l, C_FLOW, i) = q;
    }
}

/* The tube law of the new cells, and this part's share of their sums and extremes. A CPU overlaps
 * short chains of dependent operations better than long ones. So this is a loop of its own, and a
 * work-item with all the cells takes each root one turn early; a row has a spare place at its end.
 */
FUNCTION void derive_cells(member m, position l, tube law)
{
    real k = stiffness_of(m, l) * LYMPH(m, l, L_PER_RHO);
    real area = R(0.0), shear = R(0.0), speed = R(0.0), c2 = R(0.0), least_area = NEVER;
    real next_root = PARTS == 1 ? inverse_root(CELL(m, l, C_AREA, 0)) : (real)R(0.0);
    FOR_MY_CELLS (m, i) {
        real a = CELL(m, l, C_AREA, i), root = PARTS == 1 ? next_root : inverse_root(a);
        if (PARTS == 1)
            next_root = inverse_root(CELL(m, l, C_AREA, i + 1));
        tube_point point = tube_at_root(law, k, a, root);
        CELL(m, l, C_PER_AREA, i) = point.per_area;
        CELL(m, l, C_C2, i) = point.c2;
        CELL(m, l, C_THRUST, i) = point.thrust;
        real u = velocity_of(m, l, i);
        area += a;
        shear += u * root;
        speed = greater_size(speed, u);
        c2 = greater(c2, point.c2);
        least_area = lesser(least_area, a);
    }
    PART(m, PART_AREA, part_of(m)) = area;
    PART(m, PART_SHEAR, part_of(m)) = shear;
    PART(m, PART_SPEED, part_of(m)) = speed;
    PART(m, PART_C2, part_of(m)) = c2;
    PART(m, PART_LEAST_AREA, part_of(m)) = least_area;
}
