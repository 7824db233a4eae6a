/* The indexes of a cycle, and their means over several. */

/* A cycle that moves less than this share of the lymphangion's volume has no CPFI. */
#define NO_FLOW R(1e-3)

#define INDEX_TRAITS(constant, name, unit, factor, traits, least, description) traits,
#define INDEX_FLOOR(constant, name, unit, factor, traits, least, description)                      \
    (scalar)(least) / (scalar)(factor),
__constant int index_traits[INDEX_COUNT] = {INDEXES(INDEX_TRAITS)};
__constant scalar index_floors[INDEX_COUNT] = {INDEXES(INDEX_FLOOR)};

FUNCTION void put_index(member m, position l, mask where, int index, real value)
{
    SET_WHERE(where, LEDGER(m, l, L_LAST + index), value);
}

FUNCTION void put_time_averages(member m, position l, mask where)
{
    real per_time = R(1.0) / LYMPH(m, l, L_SUMS + SUM_TIME);
    put_index(m, l, where, INDEX_P_MEAN, LYMPH(m, l, L_SUMS + SUM_PRESSURE) * per_time);
    put_index(m, l, where, INDEX_WSS_MEAN, LYMPH(m, l, L_SUMS + SUM_SHEAR) * per_time);
    put_index(m, l, where, INDEX_Q_MEAN,
              LYMPH(m, l, L_SUMS + SUM_FLOW) * per_time * LEDGER(m, l, L_AREA0));
}

FUNCTION void put_cycle_indexes(member m, position l, mask where, real period)
{
    real frequency = R(1.0) / period, volume0 = LEDGER(m, l, L_VOLUME0);
    real edd = LEDGER(m, l, L_DIAMETER0) * sqrt(LYMPH(m, l, L_AREA_MAX));
    real esd = LEDGER(m, l, L_DIAMETER0) * sqrt(LYMPH(m, l, L_AREA_MIN));
    real edv = volume0 * LYMPH(m, l, L_VOLUME_MAX);
    real sv = volume0 * (LYMPH(m, l, L_VOLUME_MAX) - LYMPH(m, l, L_VOLUME_MIN));
    real moved = fabs(LYMPH(m, l, L_SUMS + SUM_FLOW)) * LEDGER(m, l, L_AREA0);
    put_index(m, l, where, INDEX_FREQUENCY, frequency);
    put_index(m, l, where, INDEX_EDD, edd);
    put_index(m, l, where, INDEX_ESD, esd);
    put_index(m, l, where, INDEX_AMP, edd - esd);
    put_index(m, l, where, INDEX_SV, sv);
    put_index(m, l, where, INDEX_EF, sv / edv);
    put_index(m, l, where, INDEX_FPF, sv / edv * frequency);
    put_index(m, l, where, INDEX_CPF, sv * frequency);
    put_index(m, l, where, INDEX_ESP, LYMPH(m, l, L_PRESSURE_MAX));
    put_index(m, l, where, INDEX_EDP, LEDGER(m, l, L_ONSET_PRESSURE));
    put_index(m, l, where, INDEX_SW, -volume0 * LYMPH(m, l, L_SUMS + SUM_WORK));
    put_index(m, l, where, INDEX_CPFI, moved > NO_FLOW * edv ? sv / moved : (real)NAN);
    put_index(m, l, where, INDEX_U_PEAK, LYMPH(m, l, L_SPEED_MAX));
    put_index(m, l, where, INDEX_DELAY, LEDGER(m, l, L_DELAY));
    put_time_averages(m, l, where);
}

FUNCTION real beats_in_mean(member m, position l)
{
    return LEDGER(m, l, L_ONSETS) - R(2.0) - LEDGER(m, l, L_LEFT_OUT);
}

/* What the last cycle weighs in a mean of so many earlier ones. */
typedef struct {
    real earlier, of_beats, of_time;
} beat_shares;

/* The mean frequency gives the time that the earlier cycles took. */
FUNCTION beat_shares shares_of_beat(real earlier, real period, real mean_frequency)
{
    real beats = period * mean_frequency;
    return (beat_shares){earlier, R(1.0) / (earlier + R(1.0)), beats / (earlier + beats)};
}

FUNCTION real mean_with_beat(member m, position l, int index, beat_shares shares, real mean)
{
    real value = LEDGER(m, l, L_LAST + index);
    real share = index_traits[index] & OVER_TIME ? shares.of_time : shares.of_beats;
    return shares.earlier > R(0.0) ? mean + share * (value - mean) : value;
}

/* Takes the last cycle into the means, which leave out the first. */
FUNCTION void average_indexes(member m, position l, mask where, real period)
{
    const beat_shares shares =
        shares_of_beat(beats_in_mean(m, l), period, LEDGER(m, l, L_MEAN + INDEX_FREQUENCY));
    ROLLED for (int k = 0; k < INDEX_COUNT; k++) SET_WHERE(
        where, LEDGER(m, l, L_MEAN + k), mean_with_beat(m, l, k, shares, LEDGER(m, l, L_MEAN + k)));
}

/* Over a step. */
typedef struct {
    real pressure, flow, shear;
} centre_means;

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
