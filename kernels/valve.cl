/* Mynard's valve with viscous losses, advanced by Lobatto IIIC under a fixed pressure drop.
 * Area and flow are divided by the valve's own A0. */

typedef struct {
    real least_area, area_range; /* M_rg and M_st - M_rg */
    real k_open, k_close;        /* [1/(Pa s)] */
    real dp_open, dp_close;      /* [Pa] */
    real push;                   /* 1 / (rho L_eff) */
    real friction;               /* 2 (gamma + 2) pi mu / (rho A0) [1/s] */
    real bernoulli;              /* 1 / L_eff */
} valve;

typedef struct {
    real flow, opening;
} valve_state;

#define SHUT R(1e-9)

/* `blur` is the rounding error of dp. It must not open a shut valve: the opening adds up dp over
 * whole diastoles, and the least leak opens a valve further at every beat. */
FUNCTION valve_state valve_step(valve v, valve_state now, real dp, real blur, real dt)
{
    /* The opening is linear, so both stages are exact. Between the thresholds it holds still. */
    real above = dp - v.dp_open, below = greater(v.dp_close - dp, R(0.0));
    mask opens = above > (now.opening > R(0.0) ? (real)R(0.0) : blur);
    real z = opens ? (dt * v.k_open) * above : (dt * v.k_close) * below;
    real gap = (opens ? (real)R(1.0) : (real)R(0.0)) - now.opening;
    real covered = lobatto_decay(z);
    real first = now.opening + gap * (covered - z * (R(1.0) - covered));
    real second = now.opening + gap * covered;
    second = ((second < SHUT) & !opens) ? (real)R(0.0) : second;
    real a1 = v.least_area + v.area_range * greater(first, R(0.0));
    real a2 = v.least_area + v.area_range * second;

    /* One Newton step on the two flow stages, multiplied through by a1 a2 so that L, R and B,
     * which are infinite in a closed valve, never appear. */
    real half_dt = R(0.5) * dt, speed = v.bernoulli * fabs(now.flow);
    real drive = half_dt * v.push * dp;
    real loss = half_dt * (v.friction + speed);
    real offset = R(0.5) * half_dt * speed * now.flow;
    real damping = loss * (a1 + a2 + loss + loss), determinant = a1 * a2 + damping;
    real change = (drive * a1 * a1 + offset) * a2 +
                  (drive * a2 * a2 + offset) * (a1 + loss + loss) - now.flow * damping;
    mask passes = (a2 > R(0.0)) & (determinant > R(0.0));
    valve_state next = {passes ? now.flow + change / determinant : (real)R(0.0), second};
    return next;
}
