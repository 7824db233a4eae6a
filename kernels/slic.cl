/* The SLIC scheme for d/dt (a, q) + d/dx (q, q^2/a + k Phi(a)) = (0, -friction q/a), where area and
 * flow are divided by A0: limited slopes, a half step, then the FORCE flux. */

#ifndef LIMITER
#define LIMITER LIMITER_MINMOD
#endif

FUNCTION real minmod(real a, real b)
{
    return greater(lesser(a, b), lesser(greater(a, b), R(0.0)));
}

/* Every limiter gives no slope when either difference is zero, as it is in the end cells. */
FUNCTION real limited_slope(real behind, real ahead)
{
    if (LIMITER == LIMITER_VAN_LEER) {
        real product = behind * ahead;
        return product > R(0.0) ? R(2.0) * product / (behind + ahead) : (real)R(0.0);
    }
    if (LIMITER == LIMITER_SUPERBEE) {
        real first = minmod(R(2.0) * behind, ahead), second = minmod(behind, R(2.0) * ahead);
        return fabs(first) > fabs(second) ? first : second;
    }
    if (LIMITER == LIMITER_ENO)
        return fabs(behind) < fabs(ahead) ? behind : ahead;
    return minmod(behind, ahead);
}

/* What one step of one lymphangion holds fixed. */
typedef struct {
    tube law;
    real k;          /* K / rho [m2/s2] */
    real half_ratio; /* dt / (2 dx) */
    real half_drag;  /* friction dt / 2 */
    real diffusion;  /* dx / (4 dt) */
} slic;

typedef struct {
    real a, q;
} flow_state;

typedef struct {
    flow_state left, right;
} cell_edges;

/* A cell's two edges, half a step on. The half step uses the Jacobian at the cell's centre. */
FUNCTION cell_edges slic_half_step(slic s, real a, real q, real u, real stiffness, real da, real dq)
{
    real a_half = a - s.half_ratio * dq;
    real push = (s.k * stiffness - u * u) * da + (u + u) * dq;
    real q_half = (q - s.half_drag * u) - s.half_ratio * push;
    cell_edges e;
    e.left.a = a_half - R(0.5) * da;
    e.left.q = q_half - R(0.5) * dq;
    e.right.a = a_half + R(0.5) * da;
    e.right.q = q_half + R(0.5) * dq;
    return e;
}

typedef struct {
    real mass, momentum;
} face_flux;

/* FORCE is the mean of the Lax-Friedrichs flux and the flux of the Richtmyer state. */
typedef struct {
    flow_state richtmyer;
    face_flux flux; /* still without the Richtmyer state's share of the momentum */
} force_start;

FUNCTION force_start force_begin(slic s, flow_state behind, real momentum_behind, flow_state ahead,
                                 real momentum_ahead)
{
    real dq = ahead.q - behind.q, q_mean = R(0.5) * (behind.q + ahead.q);
    force_start f;
    f.richtmyer.a = R(0.5) * (behind.a + ahead.a) - s.half_ratio * dq;
    f.richtmyer.q = q_mean - s.half_ratio * (momentum_ahead - momentum_behind);
    f.flux.mass = R(0.5) * (q_mean + f.richtmyer.q) - s.diffusion * (ahead.a - behind.a);
    f.flux.momentum = R(0.25) * (momentum_behind + momentum_ahead) - s.diffusion * dq;
    return f;
}

FUNCTION real force_momentum(slic s, flow_state richtmyer, real begun)
{
    return R(0.5) * tube_flux_at(s.law, s.k, richtmyer.a, richtmyer.q).momentum + begun;
}

/* The explicit friction source goes wrong, with no NaN to show for it, long before
 * friction dt / a reaches its linear limit of 2. */
#define FRICTION_NUMBER R(0.4)
/* A valve's inertia and its end cell's compliance form an oscillator that is coupled explicitly.
 * Its frequency times dt must stay below 2. */
#define VALVE_NUMBER R(1.4)

/* The largest stable step. `valve_rate` is the oscillator's frequency for a = 1 and c = 1 m/s. */
FUNCTION real stable_step(real cfl_dx, real fastest_flow, real fastest_wave, real least_area,
                          real friction, real valve_rate, real by_pacemaker)
{
    real r = inverse_root(least_area);
    real by_friction = (friction * (R(1.0) / FRICTION_NUMBER)) * (r * r);
    real by_valve = (valve_rate * (R(1.0) / VALVE_NUMBER)) * r * fastest_wave;
    real by_sources = greater(greater(by_pacemaker, by_friction), by_valve);
    return cfl_dx / greater(cfl_dx * by_sources, fastest_flow + fastest_wave);
}
