/* A pacemaker runs ahead of the flow in short steps of its own, at the stimulus rate that it had
 * when the flow's step began. It gives the wall's stiffness at both stages, and any onset. */

/* A step of the flow is planned to hold at most the first number of these, and is tried again if it
 * needs more than the second. That also keeps the stored potential within the range of fp32. */
#define USUAL_SUBSTEPS R(12.0)
#define MOST_SUBSTEPS 32

FUNCTION real substeps_per_second(member m, position l, pacemaker x)
{
    return OWN(m, M_PACE) * efmc_explicit_rate(efmc_of(m, l), x, LYMPH(m, l, L_RATE));
}

/* Returns the lanes in which it did not get to the end of the step. */
FUNCTION mask run_ahead(member m, position l, mask running, real dt)
{
    const efmc p = efmc_of(m, l);
    const real threshold = onset_threshold(p), first_stage = GAMMA * dt;
    pacemaker x = pacemaker_of(m, l);
    mask armed = LYMPH(m, l, L_ARMED) != R(0.0);
    real t = R(0.0), activated = R(0.0), onset = NEVER, first_s = x.s.sum, first_v = x.v.sum;
    for (int turn = 0; turn < MOST_SUBSTEPS && any_lane(running); turn++) {
        mask is_early = t < first_stage;
        real until = is_early ? first_stage : dt, longest = R(1.0) / substeps_per_second(m, l, x);
        mask arrives = until - t <= longest;
        real substep = running ? (arrives ? until - t : longest) : (real)R(0.0), inside;
        pacemaker next = efmc_explicit_step(p, x, LYMPH(m, l, L_RATE), substep, &inside);
        real before = x.v.sum * x.scale, after = next.v.sum * x.scale;
        mask fires = running & armed & (after >= threshold);
        if (any_lane(fires))
            onset = fires ? t + substep * share_to_reach(before, after, threshold) : onset;
        armed = (armed & !fires) | (running & (after < R(0.0)));
        x = pacemaker_where(running, next, x);
        first_s = is_early ? x.s.sum : first_s;
        first_v = is_early ? x.v.sum : first_v;
        activated += inside;
        t = arrives ? until : t + substep;
        running &= t < dt;
    }
    TRIAL_LYMPH(m, l, Y_STIFFNESS + FIRST_STAGE) = stiffness_at(m, l, first_s);
    TRIAL_LYMPH(m, l, Y_STIFFNESS + SECOND_STAGE) = stiffness_at(m, l, x.s.sum);
    TRIAL_LYMPH(m, l, Y_V) = x.v.sum;
    TRIAL_LYMPH(m, l, Y_W) = x.w.sum;
    TRIAL_LYMPH(m, l, Y_STIMULUS) = x.stimulus.sum;
    TRIAL_LYMPH(m, l, Y_S) = x.s.sum;
    TRIAL_LYMPH(m, l, Y_FIRST_V) = first_v;
    TRIAL_LYMPH(m, l, Y_ARMED) = armed ? (real)R(1.0) : (real)R(0.0);
    TRIAL_LYMPH(m, l, Y_ACTIVATED) = activated;
    TRIAL_LYMPH(m, l, Y_ONSET) = onset;
    return running;
}

FUNCTION void keep_pacemaker(member m, position l, mask kept)
{
    pacemaker x = {{TRIAL_LYMPH(m, l, Y_V)},
                   {TRIAL_LYMPH(m, l, Y_W)},
                   {TRIAL_LYMPH(m, l, Y_STIMULUS)},
                   {TRIAL_LYMPH(m, l, Y_S)},
                   LYMPH(m, l, L_SCALE)};
    put_rescaled_pacemaker(m, l, kept, x);
    SET_WHERE(kept, LYMPH(m, l, L_ARMED), TRIAL_LYMPH(m, l, Y_ARMED));
}
