/* The paper's complete algorithm.
 *
 * Steps come in epochs of EPOCH, and slow decisions are taken between epochs. A member only enters
 * or leaves a slot between epochs too, so its arithmetic is the same however launches are cut. */

/* Each member keeps its own step: FORCE's diffusion depends on the CFL number, so a shared step
 * would tie a result to its neighbours. */
FUNCTION void choose_step(member m)
{
    real stable = NEVER;
    mask sound = OWN(m, M_PHASE) == (scalar)PHASE_FLOWING;
    FOR_ALL_LYMPHANGIONS (l) {
        stable = lesser(stable, LYMPH(m, l, L_STABLE_STEP));
        sound &= LYMPH(m, l, L_FAULT) == R(0.0);
    }
    real left = time_until(clock_of(m), OWN(m, M_T_END));
    mask running = sound & (OWN(m, M_PRIMED) != R(0.0)) & (left > R(1e-6) * stable);
    real dt = running ? lesser(left, stable) : (real)R(0.0);
    OWN(m, M_STABLE_STEP) = stable;
    OWN(m, M_STEP) = dt;
    OWN(m, M_PRIMED) = R(1.0);
    OWN(m, M_SOUND) = sound ? (real)R(1.0) : (real)R(0.0);
    SET_WHERE(running, OWN(m, M_STEPS), OWN(m, M_STEPS) + R(1.0));
    trace(m, running, dt, (mask)0);
    advance_clock(m, running, dt);
}

FUNCTION void take_step(member m, int step)
{
    if (leads(m))
        choose_step(m);
    team_barrier();
    IN_PAIRS for (position j = subteam_of(m) * PARTS + part_of(m); j <= LYMPHANGIONS; j += TEAM)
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
            advance_wall(m, l, s.law, before);
        if (owns && step % STIMULUS_STEPS == 0)
            refresh_stimulus(m, l);
        team_barrier();
    }
}

/* Ends the members that have failed, repeated or run out of time, and lets steady ones rest. */
FUNCTION void review(member m)
{
    mask flowing = OWN(m, M_PHASE) == (scalar)PHASE_FLOWING;
    mask failed = 0, repeated = member_repeats(m);
    FOR_ALL_LYMPHANGIONS (l) {
        failed |= LYMPH(m, l, L_FAULT) != R(0.0);
        put_rescaled_pacemaker(m, l, flowing, pacemaker_of(m, l));
    }
    mask ending = flowing & (failed | repeated | (OWN(m, M_STEP) == R(0.0)));
    if (any_lane(ending)) {
        trace(m, (mask)0, R(0.0), ending & !failed);
        FOR_ALL_LYMPHANGIONS (l)
            close_without_cycle(m, l, ending);
        real phase = repeated ? (real)PHASE_PERIODIC : (real)PHASE_ENDED;
        SET_WHERE(ending, OWN(m, M_PHASE), failed ? (real)PHASE_FAILED : phase);
    }
    mask carries = OWN(m, M_STEPS) >= (scalar)MEGASTEP;
    SET_WHERE(carries, OWN(m, M_MEGASTEPS), OWN(m, M_MEGASTEPS) + R(1.0));
    SET_WHERE(carries, OWN(m, M_STEPS), OWN(m, M_STEPS) - (scalar)MEGASTEP);
    consider_nap(m);
}

/* GPU compilers lift the address of every field out of the loops, and then run out of registers.
 * A shift that is always zero, but that they cannot see through, keeps each where it is used. */
FUNCTION member in_turn(member m, int turn)
{
    if (WIDTH == 1)
        m.record += turn & (m.trace_rows >> 30);
    return m;
}

enum { WANTS_FLOW = 1, WANTS_NAP = 2, WANTS_HOST = 4 };

FUNCTION int wishes_of(member m)
{
    return (any_lane(OWN(m, M_PHASE) == (scalar)PHASE_FLOWING) ? WANTS_FLOW : 0) |
           (any_lane(OWN(m, M_PHASE) == (scalar)PHASE_RESTING) ? WANTS_NAP : 0) |
           (trace_needs_host(m) ? WANTS_HOST : 0);
}

/* Teams share barriers, so a work-group of them has to agree on what comes next. */
FUNCTION int agreed_wishes(member m, int column, __local int *votes)
{
    if (TEAM == 1)
        return wishes_of(m);
    if (leads(m))
        votes[column] = wishes_of(m);
    team_barrier();
    int wishes = 0;
    for (int k = 0; k < COLUMNS; k++)
        wishes |= votes[k];
    team_barrier();
    return wishes;
}

__kernel __attribute__((reqd_work_group_size(COLUMNS * TEAM, 1, 1))) void
advance(__global real *restrict records, __global real *restrict work,
        __global const scalar *restrict waveforms, __global scalar *restrict traces,
        __global real *restrict report, int trace_rows, int trace_width, int epochs)
{
    const size_t group = get_group_id(0);
    const int item = COLUMNS * TEAM == 1 ? 0 : (int)get_local_id(0);
    const int column = item % COLUMNS, worker = TEAM == 1 ? 0 : item / COLUMNS;
    __local int votes[COLUMNS];
    __global real *record = records + group * RECORD * COLUMNS + column;
    __global real *stored_cells = record + CELLS_AT(LYMPHANGIONS) * COLUMNS;
#if IN_LOCAL_MEMORY
    __local real local_cells[CELL_BLOCK * COLUMNS], local_work[WORK * COLUMNS];
    SHARED real *cells = local_cells + column, *my_work = local_work + column;
#else
    SHARED real *cells = stored_cells, *my_work = work + group * WORK * COLUMNS + column;
#endif
    const member m = {record,     cells,       my_work,        waveforms,     traces,
                      trace_rows, trace_width, worker / PARTS, worker % PARTS};
    for (position i = worker; IN_LOCAL_MEMORY && i < CELL_BLOCK; i += TEAM)
        cells[i * COLUMNS] = stored_cells[i * COLUMNS];
    if (leads(m)) {
        OWN(m, M_TRACE_ROWS) = R(0.0);
        FOR_ALL_LYMPHANGIONS (l)
            LYMPH(m, l, L_UNSEEN) = R(0.0);
    }

    int flow_epochs = 0;
    for (int epoch = 0; epoch < epochs; epoch++) {
        /* Naps are cheap, so flowing members wait for them and no lane idles in a flow step. */
        const int wishes = agreed_wishes(m, column, votes), flows = wishes == WANTS_FLOW;
        if (wishes == 0 || (wishes & WANTS_HOST))
            break;
        for (int step = 0; step < (flows ? EPOCH : 0); step++)
            take_step(in_turn(m, step), step);
        if (leads(m) && flows)
            review(in_turn(m, epoch));
        else if (leads(m))
            nap(in_turn(m, epoch));
        flow_epochs += flows;
    }

    for (position i = worker; IN_LOCAL_MEMORY && i < CELL_BLOCK; i += TEAM)
        stored_cells[i * COLUMNS] = cells[i * COLUMNS];
    if (leads(m)) {
        __global real *mine = report + (group * COLUMNS + column) * REPORT_FIELDS;
        mine[REPORT_PHASE] = OWN(m, M_PHASE);
        mine[REPORT_PROGRESS] = OWN(m, M_TIME) / OWN(m, M_T_END);
        mine[REPORT_STEPS] = OWN(m, M_STEPS);
        mine[REPORT_EPOCHS] = (scalar)flow_epochs;
    }
}
