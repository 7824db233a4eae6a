/* What follows the flow in a step: a lymphangion's means, pressures and next stable step. */

/* Below this share of A0 a cell has collapsed. */
#define COLLAPSED R(0.01)

FUNCTION real pressure_at(member m, position l, tube_point point)
{
    return LYMPH(m, l, L_K) * point.psi + IMPOSED(m, IMPOSED_EXTERNAL + l, P_NOW);
}

FUNCTION real wall_shear(member m, position l, real velocity, tube_point point)
{
    return LYMPH(m, l, L_SHEAR_FACTOR) * velocity * point.root;
}

/* Finds the cell to blame: the first that is not a number, or else the narrowest. */
FUNCTION void diagnose(member m, position l, mask broken, mask finite)
{
    real worst = NEVER, cell = R(0.0);
    ROLLED for (position i = 0; i < CELLS; i++)
    {
        real a = CELL(m, l, C_AREA, i), u = velocity_of(m, l, i);
        real score = fabs(u) < NEVER ? a : (real)-NEVER;
        cell = score < worst ? (real)(scalar)i : cell;
        worst = lesser(score, worst);
    }
    real cause = finite ? (real)FAULT_STEP : (real)FAULT_NOT_FINITE;
    /* An area that turns negative, in a cell or at an edge, leaves NaN behind. */
    mask collapsed = (worst < COLLAPSED) & (fabs(LYMPH(m, l, L_V)) < NEVER);
    raise_fault(m, l, broken, collapsed ? (real)FAULT_COLLAPSE : cause, cell);
}

FUNCTION void observe_centre(member m, position l, tube law)
{
    const position below = (CELLS - 1) / 2, above = CELLS / 2;
    real a = R(0.5) * (CELL(m, l, C_AREA, below) + CELL(m, l, C_AREA, above));
    real u = R(0.5) * (velocity_of(m, l, below) + velocity_of(m, l, above));
    tube_point point = tube_at(law, R(1.0), a);
    LYMPH(m, l, L_CENTRE_AREA) = a;
    LYMPH(m, l, L_CENTRE_VELOCITY) = u;
    LYMPH(m, l, L_CENTRE_PRESSURE) = pressure_at(m, l, point);
    LYMPH(m, l, L_CENTRE_SHEAR) = wall_shear(m, l, u, point);
    /* The mass flux is what really passes. A cell's own flow is off by up to a third in narrow
     * vessels, where FORCE's diffusion carries the rest. */
    real flux = R(0.5) * (FACE(m, F_MASS, CELLS / 2) + FACE(m, F_MASS, (CELLS + 1) / 2));
    SET_WHERE(OWN(m, M_STEP) > R(0.0), LYMPH(m, l, L_CENTRE_FLOW), flux);
}

FUNCTION void advance_wall(member m, position l, tube law, moment before)
{
    real area = PART(m, PART_AREA, 0), shear = PART(m, PART_SHEAR, 0),
         flow = PART(m, PART_SPEED, 0);
    real c2 = PART(m, PART_C2, 0), least_area = PART(m, PART_LEAST_AREA, 0);
    for (int p = 1; p < PARTS; p++) {
        area += PART(m, PART_AREA, p);
        shear += PART(m, PART_SHEAR, p);
        flow = greater(flow, PART(m, PART_SPEED, p));
        c2 = greater(c2, PART(m, PART_C2, p));
        least_area = lesser(least_area, PART(m, PART_LEAST_AREA, p));
    }
    area *= R(1.0) / (scalar)CELLS;
    shear *= LYMPH(m, l, L_SHEAR_FACTOR) * (R(1.0) / (scalar)CELLS);

    real dt = OWN(m, M_STEP), k = stiffness_of(m, l), wave = root_of(c2);
    pacemaker x = pacemaker_of(m, l);
    real by_pacemaker = efmc_steps_per_second(efmc_of(m, l), x, LYMPH(m, l, L_PACEMAKER_RATE));
    real step = stable_step(LYMPH(m, l, L_CFL_DX), flow, wave, least_area, LYMPH(m, l, L_FRICTION),
                            LYMPH(m, l, L_VALVE_RATE), by_pacemaker);
    LYMPH(m, l, L_K) = k;
    LYMPH(m, l, L_STABLE_STEP) = step;
    LYMPH(m, l, L_MEAN_AREA) = area;
    LYMPH(m, l, L_MEAN_SHEAR) = shear;
    LYMPH(m, l, L_FASTEST_SPEED) = flow;
    LYMPH(m, l, L_FASTEST_WAVE) = wave;

    update_imposed(m, IMPOSED_EXTERNAL + l);
    real inflow = R(0.0);
    if (l == 0) {
        update_imposed(m, IMPOSED_INLET);
        inflow = FACE(m, F_MASS, 0);
    }
    if (l == LYMPHANGIONS - 1) {
        update_imposed(m, IMPOSED_OUTLET);
        inflow -= FACE(m, F_MASS, CELLS);
    }
    add_to_total(m, l, L_INFLOW, dt * LYMPH(m, l, L_PER_DX) * inflow * (R(1.0) / (scalar)CELLS));
    LYMPH(m, l, L_END_PRESSURE) = pressure_at(m, l, tube_at(law, R(1.0), CELL(m, l, C_AREA, 0)));
    LYMPH(m, l, L_END_PRESSURE + 1) =
        pressure_at(m, l, tube_at(law, R(1.0), CELL(m, l, C_AREA, CELLS - 1)));
    observe_centre(m, l, law);

    mask finite = fabs(shear + area + x.v.sum) < NEVER;
    mask sound = finite & (least_area > COLLAPSED) & (step >= OWN(m, M_LEAST_STEP));
    mask broken = is_sound(m) & !sound;
    if (any_lane(broken))
        diagnose(m, l, broken, finite);
    gather_cycle(m, l, before);
}
