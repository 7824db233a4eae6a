/* The paper's algorithm: valves and pacemaker, the fluxes through the ends, then SLIC. */

/* Each member keeps its own step: FORCE's diffusion depends on the CFL number, so a shared step
 * would tie a result to its neighbours. */
FUNCTION void choose_step(member m)
{
    real stable = NEVER;
    FOR_ALL_LYMPHANGIONS (l)
        stable = lesser(stable, LYMPH(m, l, L_STABLE_STEP));
    OWN(m, M_STABLE_STEP) = stable;
    pass_time(m, allow_step(m, stable));
}

FUNCTION real scheme_lateness(member m)
{
    return OWN(m, M_STEP);
}

FUNCTION real scheme_scatter(member m)
{
    return R(0.0);
}

/* The mass flux is what really passes the centre. A cell's own flow is off by up to a third in
 * narrow vessels, where FORCE's diffusion carries the rest. */
FUNCTION flow_summary summarise_parts(member m, position l)
{
    real area = PART(m, PART_AREA, 0), shear = PART(m, PART_SHEAR, 0),
         speed = PART(m, PART_SPEED, 0);
    real c2 = PART(m, PART_C2, 0), least_area = PART(m, PART_LEAST_AREA, 0);
    for (int p = 1; p < PARTS; p++) {
        area += PART(m, PART_AREA, p);
        shear += PART(m, PART_SHEAR, p);
        speed = greater(speed, PART(m, PART_SPEED, p));
        c2 = greater(c2, PART(m, PART_C2, p));
        least_area = lesser(least_area, PART(m, PART_LEAST_AREA, p));
    }
    return (flow_summary){area * (R(1.0) / (scalar)CELLS),
                          shear * (LYMPH(m, l, L_SHEAR_FACTOR) * (R(1.0) / (scalar)CELLS)),
                          least_area,
                          speed,
                          root_of(c2),
                          FACE(m, F_MASS, 0),
                          R(0.5) * (FACE(m, F_MASS, CELLS / 2) + FACE(m, F_MASS, (CELLS + 1) / 2)),
                          FACE(m, F_MASS, CELLS)};
}

FUNCTION void finish_lymphangion(member m, position l, tube law, moment before)
{
    flow_summary flow = summarise_parts(m, l);
    real by_pacemaker =
        efmc_steps_per_second(efmc_of(m, l), pacemaker_of(m, l), LYMPH(m, l, L_PACEMAKER_RATE));
    real step =
        stable_step(LYMPH(m, l, L_CFL_DX), flow.fastest_speed, flow.fastest_wave, flow.least_area,
                    LYMPH(m, l, L_FRICTION), LYMPH(m, l, L_VALVE_RATE), by_pacemaker);
    LYMPH(m, l, L_STABLE_STEP) = step;
    observe_flow(m, l, law, flow);
    LYMPH(m, l, L_END_PRESSURE + UPSTREAM) =
        pressure_at(m, l, tube_at(law, R(1.0), CELL(m, l, C_AREA, 0)));
    LYMPH(m, l, L_END_PRESSURE + DOWNSTREAM) =
        pressure_at(m, l, tube_at(law, R(1.0), CELL(m, l, C_AREA, CELLS - 1)));
    check_soundness(m, l, flow, step >= OWN(m, M_LEAST_STEP));
    gather_cycle(m, l, before);
}

FUNCTION void scheme_step(member m, int step)
{
    if (leads(m))
        choose_step(m);
    team_barrier();
    FOR_MY_SHARE (m, j, VALVES)
        advance_valve(m, j);
    team_barrier();
    for (position first = 0; first < LYMPHANGIONS; first += SUBTEAMS) {
        const int busy = first + subteam_of(m) < LYMPHANGIONS, owns = busy && part_of(m) == 0;
        const position turn = busy ? first + subteam_of(m) : first;
        /* To and fro, so that a chain too long for a cache starts where it is still cached. */
        const position l = TEAM == 1 && step % 2 ? LYMPHANGIONS - 1 - turn : turn;
        const slic s = slic_of(m, l);
        moment before = {R(0.0)};
        if (owns)
            before = advance_pacemaker(m, l);
        if (busy)
            interior_fluxes(m, l, s);
        if (busy && part_of(m) == PARTS - 1)
            end_fluxes(m, l, s);
        team_barrier();
        if (busy) {
            update_cells(m, l);
            derive_cells(m, l, s.law);
        }
        team_barrier();
        if (owns)
            finish_lymphangion(m, l, s.law, before);
        if (owns && step % STIMULUS_STEPS == 0)
            refresh_stimulus(m, l);
        team_barrier();
    }
}
