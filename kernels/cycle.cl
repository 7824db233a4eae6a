/* Cycles and their indexes. A cycle runs from one onset to the next, and an onset is v rising
 * through a2 / 2 after it has been negative. */

/* A cycle that moves less than this share of the lymphangion's volume has no CPFI. */
#define NO_FLOW R(1e-3)
/* Nearly every member that repeats at all does so within this many cycles. */
#define PROMPT_CYCLES 3

FUNCTION void integrate_cycle(member m, position l, mask where, real dt, real flow)
{
    const int sums[] = {SUM_TIME, SUM_PRESSURE, SUM_FLOW, SUM_SHEAR};
    const real values[] = {R(1.0), LYMPH(m, l, L_CENTRE_PRESSURE), flow,
                           LYMPH(m, l, L_CENTRE_SHEAR)};
    UNROLL for (int k = 0; k < 4; k++)
    {
        total old = total_of(m, l, L_SUMS + sums[k]);
        put_total(m, l, L_SUMS + sums[k],
                  total_where(where, total_add_product(old, dt, values[k]), old));
    }
}

FUNCTION void track_extremes(member m, position l)
{
    real area = LYMPH(m, l, L_CENTRE_AREA), volume = LYMPH(m, l, L_MEAN_AREA);
    LYMPH(m, l, L_AREA_MAX) = greater(LYMPH(m, l, L_AREA_MAX), area);
    LYMPH(m, l, L_AREA_MIN) = lesser(LYMPH(m, l, L_AREA_MIN), area);
    LYMPH(m, l, L_VOLUME_MAX) = greater(LYMPH(m, l, L_VOLUME_MAX), volume);
    LYMPH(m, l, L_VOLUME_MIN) = lesser(LYMPH(m, l, L_VOLUME_MIN), volume);
    LYMPH(m, l, L_PRESSURE_MAX) =
        greater(LYMPH(m, l, L_PRESSURE_MAX), LYMPH(m, l, L_CENTRE_PRESSURE));
    LYMPH(m, l, L_SPEED_MAX) =
        greater_size(LYMPH(m, l, L_SPEED_MAX), LYMPH(m, l, L_CENTRE_VELOCITY));
}

SELDOM void put_index(member m, position l, mask where, int index, real value)
{
    real counted = LYMPH(m, l, L_ONSETS) - R(1.0), mean = LYMPH(m, l, L_MEAN + index);
    SET_WHERE(where, LYMPH(m, l, L_LAST + index), value);
    SET_WHERE(where, LYMPH(m, l, L_MEAN + index),
              counted > R(1.0) ? mean + (value - mean) / counted : value);
}

FUNCTION void put_time_averages(member m, position l, mask where)
{
    real per_time = R(1.0) / LYMPH(m, l, L_SUMS + SUM_TIME);
    put_index(m, l, where, INDEX_P_MEAN, LYMPH(m, l, L_SUMS + SUM_PRESSURE) * per_time);
    put_index(m, l, where, INDEX_WSS_MEAN, LYMPH(m, l, L_SUMS + SUM_SHEAR) * per_time);
    put_index(m, l, where, INDEX_Q_MEAN,
              LYMPH(m, l, L_SUMS + SUM_FLOW) * per_time * LYMPH(m, l, L_AREA0));
}

FUNCTION void put_cycle_indexes(member m, position l, mask where, real period)
{
    real frequency = R(1.0) / period, volume0 = LYMPH(m, l, L_VOLUME0);
    real edd = LYMPH(m, l, L_DIAMETER0) * sqrt(LYMPH(m, l, L_AREA_MAX));
    real esd = LYMPH(m, l, L_DIAMETER0) * sqrt(LYMPH(m, l, L_AREA_MIN));
    real edv = volume0 * LYMPH(m, l, L_VOLUME_MAX);
    real sv = volume0 * (LYMPH(m, l, L_VOLUME_MAX) - LYMPH(m, l, L_VOLUME_MIN));
    real moved = fabs(LYMPH(m, l, L_SUMS + SUM_FLOW)) * LYMPH(m, l, L_AREA0);
    put_index(m, l, where, INDEX_FREQUENCY, frequency);
    put_index(m, l, where, INDEX_EDD, edd);
    put_index(m, l, where, INDEX_ESD, esd);
    put_index(m, l, where, INDEX_AMP, edd - esd);
    put_index(m, l, where, INDEX_SV, sv);
    put_index(m, l, where, INDEX_EF, sv / edv);
    put_index(m, l, where, INDEX_FPF, sv / edv * frequency);
    put_index(m, l, where, INDEX_CPF, sv * frequency);
    put_index(m, l, where, INDEX_ESP, LYMPH(m, l, L_PRESSURE_MAX));
    put_index(m, l, where, INDEX_EDP, LYMPH(m, l, L_ONSET_PRESSURE));
    put_index(m, l, where, INDEX_SW, -volume0 * LYMPH(m, l, L_SUMS + SUM_WORK));
    put_index(m, l, where, INDEX_CPFI, moved > NO_FLOW * edv ? sv / moved : (real)NAN);
    put_index(m, l, where, INDEX_U_PEAK, LYMPH(m, l, L_SPEED_MAX));
    put_time_averages(m, l, where);
}

/* What is known of a lymphangion on both sides of a step, to place an onset within it. */
typedef struct {
    real v, w, stimulus, s, area, pressure, flow;
} moment;

FUNCTION moment moment_of(member m, position l)
{
    real scale = LYMPH(m, l, L_SCALE);
    return (moment){LYMPH(m, l, L_V) * scale,  LYMPH(m, l, L_W) * scale,
                    LYMPH(m, l, L_STIMULUS),   LYMPH(m, l, L_S),
                    LYMPH(m, l, L_MEAN_AREA),  LYMPH(m, l, L_CENTRE_PRESSURE),
                    LYMPH(m, l, L_CENTRE_FLOW)};
}

FUNCTION real between(real before, real after, real share)
{
    return before + share * (after - before);
}

/* Stores one part of the state at an onset, and says whether it was the same at the last one. */
FUNCTION mask recurs(member m, position l, mask onset, int part, real value, real size)
{
    real difference = fabs(value - LYMPH(m, l, L_ONSET_STATE + part));
    SET_WHERE(onset, LYMPH(m, l, L_ONSET_STATE + part), value);
    return difference <= OWN(m, M_REPEAT_TOLERANCE) * size;
}

/* The same state at two successive onsets makes the cycle between them the periodic one. */
FUNCTION mask state_recurs(member m, position l, mask onset, moment before, moment after,
                           real share)
{
    real stimulus = between(before.stimulus, after.stimulus, share);
    real area = between(before.area, after.area, share);
    real stroke = LYMPH(m, l, L_VOLUME_MAX) - LYMPH(m, l, L_VOLUME_MIN);
    real flow = between(before.flow, after.flow, share);
    real valves = between(OPENING_BEFORE(m, l) + R(2.0) * OPENING_BEFORE(m, l + 1),
                          VALVE(m, l, V_OPENING) + R(2.0) * VALVE(m, l + 1, V_OPENING), share);
    /* The release begins with a whole step, so the stimulus is only known to one step of it. */
    real steps_share = efmc_of(m, l).k_rel * OWN(m, M_STEP) / OWN(m, M_REPEAT_TOLERANCE);
    mask same = recurs(m, l, onset, ONSET_STIMULUS, stimulus, stimulus * (R(1.0) + steps_share));
    same &= recurs(m, l, onset, ONSET_W, between(before.w, after.w, share), R(1.0));
    same &= recurs(m, l, onset, ONSET_S, between(before.s, after.s, share), R(1.0));
    same &= recurs(m, l, onset, ONSET_AREA, area, stroke + R(0.02) * area);
    same &= recurs(m, l, onset, ONSET_FLOW, flow,
                   R(10.0) * fabs(flow) + area * LYMPH(m, l, L_FASTEST_WAVE));
    /* A valve with no pressure across it keeps its opening through diastole, and so can take
     * several beats to settle after all else has. */
    return same & recurs(m, l, onset, ONSET_VALVES, valves, R(2.0));
}

/* Whether this cycle had the length and the work of the one before. */
FUNCTION mask cycle_recurs(member m, position l, real period)
{
    real tolerance = OWN(m, M_REPEAT_TOLERANCE), volume0 = LYMPH(m, l, L_VOLUME0);
    real work = -LYMPH(m, l, L_SUMS + SUM_WORK);
    real size = fabs(work) + R(0.1) * LYMPH(m, l, L_K_MIN) * LYMPH(m, l, L_VOLUME_MAX);
    return (fabs(period * LYMPH(m, l, L_LAST + INDEX_FREQUENCY) - R(1.0)) <= tolerance) &
           (fabs(work - LYMPH(m, l, L_LAST + INDEX_SW) / volume0) <= tolerance * size);
}

FUNCTION void begin_cycle(member m, position l, mask onset)
{
    mask first = onset & (LYMPH(m, l, L_ONSETS) == R(0.0));
    ROLLED for (int k = 0; k < SUM_FIELDS; k++)
    {
        SET_WHERE(first, LYMPH(m, l, L_SUMS_BEFORE + k), LYMPH(m, l, L_SUMS + k));
        SET_WHERE(onset, LYMPH(m, l, L_SUMS + k), R(0.0));
    }
    SET_WHERE(onset, LYMPH(m, l, L_AREA_MAX), LYMPH(m, l, L_CENTRE_AREA));
    SET_WHERE(onset, LYMPH(m, l, L_AREA_MIN), LYMPH(m, l, L_CENTRE_AREA));
    SET_WHERE(onset, LYMPH(m, l, L_VOLUME_MAX), LYMPH(m, l, L_MEAN_AREA));
    SET_WHERE(onset, LYMPH(m, l, L_VOLUME_MIN), LYMPH(m, l, L_MEAN_AREA));
    SET_WHERE(onset, LYMPH(m, l, L_PRESSURE_MAX), LYMPH(m, l, L_CENTRE_PRESSURE));
    SET_WHERE(onset, LYMPH(m, l, L_SPEED_MAX), fabs(LYMPH(m, l, L_CENTRE_VELOCITY)));
    SET_WHERE(onset, LYMPH(m, l, L_ONSETS), LYMPH(m, l, L_ONSETS) + R(1.0));
    SET_WHERE(onset, LYMPH(m, l, L_ARMED), R(0.0));
    SET_WHERE(onset, LYMPH(m, l, L_NAPS), R(0.0));
}

FUNCTION void handle_onset(member m, position l, mask onset, moment before, moment after,
                           real threshold)
{
    real share =
        before.v < threshold ? (threshold - before.v) / (after.v - before.v) : (real)R(0.0);
    real overshoot = (R(1.0) - share) * OWN(m, M_STEP);
    real period = LYMPH(m, l, L_SUMS + SUM_TIME) + (LYMPH(m, l, L_OVERSHOOT) - overshoot);
    real start = OWN(m, M_TIME) - overshoot - period;
    mask complete = onset & (LYMPH(m, l, L_ONSETS) > R(0.0));
    mask repeated = state_recurs(m, l, onset, before, after, share);
    repeated &= (LYMPH(m, l, L_ONSETS) > R(1.0)) & (start >= OWN(m, M_SETTLED));
    /* The state alone says nothing of a neighbour's phase. And in a member that wanders, it comes
     * near an earlier one by chance sooner or later. */
    mask state_suffices = LYMPH(m, l, L_ONSETS) <= (scalar)(LYMPHANGIONS > 1 ? 0 : PROMPT_CYCLES);
    repeated &= state_suffices | cycle_recurs(m, l, period);
    put_cycle_indexes(m, l, complete, period);
    SET_WHERE(complete, LYMPH(m, l, L_REPEATED), repeated ? (real)R(1.0) : (real)R(0.0));
    SET_WHERE(complete, LYMPH(m, l, L_LAST_START), start);
    SET_WHERE(complete, LYMPH(m, l, L_UNSEEN), OWN(m, M_TRACE_CYCLES));
    SET_WHERE(onset, LYMPH(m, l, L_OVERSHOOT), overshoot);
    SET_WHERE(onset, LYMPH(m, l, L_ONSET_PRESSURE),
              between(before.pressure, after.pressure, share));
    begin_cycle(m, l, onset);
}

/* Takes in the step that led from `before` to the present. */
FUNCTION void gather_cycle(member m, position l, moment before)
{
    moment after = moment_of(m, l);
    real dt = OWN(m, M_STEP), threshold = R(0.5) * efmc_of(m, l).a2;
    integrate_cycle(m, l, (mask)-1, dt, LYMPH(m, l, L_CENTRE_FLOW));
    add_to_total(m, l, L_SUMS + SUM_WORK,
                 R(0.5) * (before.pressure + after.pressure) * (after.area - before.area));
    track_extremes(m, l);
    SET_WHERE(after.v < R(0.0), LYMPH(m, l, L_ARMED), R(1.0));
    mask onset = (after.v >= threshold) & (LYMPH(m, l, L_ARMED) != R(0.0)) & (dt > R(0.0));
    if (any_lane(onset))
        handle_onset(m, l, onset, before, after, threshold);
}

/* A lymphangion that ends with no complete cycle reports time averages over the whole run. */
FUNCTION void close_without_cycle(member m, position l, mask ending)
{
    mask none = ending & (LYMPH(m, l, L_ONSETS) < R(2.0));
    ROLLED for (int k = 0; k < SUM_FIELDS; k++) SET_WHERE(
        none, LYMPH(m, l, L_SUMS + k), LYMPH(m, l, L_SUMS + k) + LYMPH(m, l, L_SUMS_BEFORE + k));
    ROLLED for (int k = 0; k < INDEX_COUNT; k++) SET_WHERE(none, LYMPH(m, l, L_LAST + k), NAN);
    put_time_averages(m, l, none);
}
