/* Imposed pressures as piecewise linear functions of time. */

/* Moves one member on to the piece that holds the present. After the last point it holds. */
SELDOM void next_piece(member m, position c, int k)
{
    scalar now = IN_LANE(OWN(m, M_TIME), k), carry = IN_LANE(OWN(m, M_TIME + 1), k);
    int next = (int)IN_LANE(IMPOSED(m, c, P_NEXT_POINT), k);
    int end = (int)IN_LANE(IMPOSED(m, c, P_END_POINT), k), first = next;
    while (next < end && (m.waveforms[2 * next] - now) - carry <= R(0.0))
        next++;
    if (next == first)
        return;
    scalar start = m.waveforms[2 * next - 2], value = m.waveforms[2 * next - 1];
    scalar until = next < end ? m.waveforms[2 * next] : NEVER;
    scalar rise = next < end ? m.waveforms[2 * next + 1] - value : R(0.0);
    IN_LANE(IMPOSED(m, c, P_NEXT_POINT), k) = (scalar)next;
    IN_LANE(IMPOSED(m, c, P_START), k) = start;
    IN_LANE(IMPOSED(m, c, P_UNTIL), k) = until;
    IN_LANE(IMPOSED(m, c, P_JUMPS), k) = next + 1 < end && m.waveforms[2 * next + 2] == until;
    IN_LANE(IMPOSED(m, c, P_VALUE), k) = value - lane_of(OWN_LEDGER(m, M_DATUM), k);
    IN_LANE(IMPOSED(m, c, P_SLOPE), k) = rise / (until - start);
}

FUNCTION void update_imposed(member m, position c)
{
    if (!WAVEFORMS)
        return;
    total now = clock_of(m);
    mask flowing = OWN(m, M_PHASE) == (scalar)PHASE_FLOWING;
    if (any_lane(flowing & (time_until(now, IMPOSED(m, c, P_UNTIL)) <= R(0.0)))) {
        FOR_EACH_LANE (k)
            next_piece(m, c, k);
    }
    IMPOSED(m, c, P_NOW) =
        IMPOSED(m, c, P_VALUE) - IMPOSED(m, c, P_SLOPE) * time_until(now, IMPOSED(m, c, P_START));
}

/* How long every imposed pressure stays as it is. */
FUNCTION real time_unchanged(member m)
{
    real least = NEVER;
    for (position c = 0; WAVEFORMS && c < IMPOSED_COUNT(LYMPHANGIONS); c++) {
        real left = time_until(clock_of(m), IMPOSED(m, c, P_UNTIL));
        least = lesser(least, IMPOSED(m, c, P_SLOPE) == R(0.0) ? left : (real)R(0.0));
    }
    return least;
}

/* The step that ends on a jump is observed with the pressure after it, so it must be a brief one.
 */
FUNCTION real time_to_corner(member m, real brief)
{
    real least = NEVER;
    for (position c = 0; WAVEFORMS && c < IMPOSED_COUNT(LYMPHANGIONS); c++) {
        real left = time_until(clock_of(m), IMPOSED(m, c, P_UNTIL));
        mask stops_short = (IMPOSED(m, c, P_JUMPS) != R(0.0)) & (left > R(2.0) * brief);
        least = lesser(least, stops_short ? left - brief : left);
    }
    return least;
}
