/* The start of a step, under any scheme. */

/* Moves the clock on by the step that the scheme can take, or to t_end. */
FUNCTION void begin_step(member m, real longest)
{
    mask sound = OWN(m, M_PHASE) == (scalar)PHASE_FLOWING;
    FOR_ALL_LYMPHANGIONS (l) {
        sound &= LYMPH(m, l, L_FAULT) == R(0.0);
        /* Here, since PoCL 3.1 miscompiles a team's second shared loop between two barriers. */
        remember_potential(m, l);
    }
    real left = time_until(clock_of(m), OWN(m, M_T_END));
    mask running = sound & (OWN(m, M_PRIMED) != R(0.0)) & (left > R(1e-6) * longest);
    real dt = running ? lesser(left, longest) : (real)R(0.0);
    OWN(m, M_STEP) = dt;
    OWN(m, M_PRIMED) = R(1.0);
    OWN(m, M_SOUND) = sound ? (real)R(1.0) : (real)R(0.0);
    SET_WHERE(running, OWN(m, M_STEPS), OWN(m, M_STEPS) + R(1.0));
    trace(m, running, dt, (mask)0);
    advance_clock(m, running, dt);
}
