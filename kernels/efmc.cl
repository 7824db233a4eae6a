/* The Electro-Fluid-Mechanical Contraction model: action potential (v, w), stimulus I and
 * contraction s.
 *
 * In diastole (v, w) spirals into the origin, to 1e-500 and beyond, and the depth that it reaches
 * sets the time of the next beat. So it is stored divided by `scale`, a power of two whose exponent
 * is kept apart. That deep, the system is linear to all digits and needs no true scale. */

typedef struct {
    real a1, a2, a3, b1, b2, c1, c2;
    real k_rel, radius2; /* radius2 is R_I^2 */
} efmc;

typedef struct {
    real k_ca1, k_ca2, n_ca, per_area; /* per_area is A0 / A_Ca */
    real k_no, n_no, per_shear;        /* per_shear is 1 / tau_NO */
} stimulus_law;

typedef struct {
    total v, w, stimulus, s;
    real scale;
} pacemaker;

/* dI/dt in the activation region, from the mean area and mean wall shear stress. */
FUNCTION real stimulus_rate(stimulus_law p, real area, real shear)
{
    real log2_shear = log_two(greater(R(1e-30), fabs(shear) * p.per_shear));
    real log2_area = log_two(area * p.per_area);
    real inhibition = two_to(p.n_no * log2_shear);
    real stretch = two_to(lesser(R(60.0), p.n_ca * log2_area));
    real e = two_to(-LOG2_E * inhibition);
    /* f_NO, arranged so that nothing cancels when k_NO is 1. */
    real f_no = ((R(1.0) - p.k_no) + (R(1.0) + p.k_no) * e) / (R(1.0) + e);
    return (p.k_ca1 + p.k_ca2 * stretch) * f_no;
}

typedef struct {
    real v, w;
} potential;

FUNCTION potential potential_rate(efmc p, potential x, real scale, real stimulus)
{
    real v = x.v * scale;
    real gain = (v - p.a2) * (R(1.0) - p.a3 * v) + stimulus;
    potential rate = {p.a1 * (x.v * gain - x.w), p.b1 * x.v - p.b2 * x.w};
    return rate;
}

/* Lobatto IIIC by one Newton step from the old state, which keeps its order and its L-stability.
 * With Z = dt J the change is (1 - Z + Z^2/2)^-1 (1 - Z/2) dt f, and Cayley-Hamilton turns that
 * matrix into alpha + beta Z. */
FUNCTION potential potential_change(efmc p, potential x, real scale, real stimulus, real dt)
{
    potential f = potential_rate(p, x, scale, stimulus);
    real v = x.v * scale, dt_a1 = dt * p.a1;
    real slope = v * (R(2.0) + p.a3 * (R(2.0) * p.a2 - R(3.0) * v)) + (stimulus - p.a2);
    real z11 = dt_a1 * slope, z21 = dt * p.b1, z22 = -dt * p.b2;
    real trace = z11 + z22, determinant = z11 * z22 + dt_a1 * z21;
    real m0 = R(1.0) - R(0.5) * determinant, m1 = R(0.5) * trace - R(1.0);
    real diagonal = m0 + m1 * trace;
    real factor = dt / (m0 * diagonal + m1 * m1 * determinant);
    real alpha = diagonal - R(0.5) * m1 * determinant, beta = R(-0.5) * m0 - m1;
    potential change = {factor * (alpha * f.v + beta * (z11 * f.v - dt_a1 * f.w)),
                        factor * (alpha * f.w + beta * (z21 * f.v + z22 * f.w))};
    return change;
}

/* s after a step, given (v, w) in its middle. The paper's equation can drive s below zero when
 * w < 0, so it is clamped. */
FUNCTION total contraction_step(efmc p, total s, real v, real w, real dt)
{
    mask rising = v > R(0.0);
    real rate = rising ? p.c1 * v * w : p.c2 * greater(R(1.0) - w, R(0.0));
    real gap = (rising ? (real)R(1.0) : (real)R(0.0)) - s.sum;
    total next = total_add(s, gap * lobatto_decay(rate * dt));
    total relaxed = {R(0.0), R(0.0)};
    next = total_where(next.sum < R(1e-20), relaxed, next);
    next.sum = lesser(R(1.0), next.sum);
    return next;
}

FUNCTION real amplitude2(pacemaker x)
{
    real v = x.v.sum * x.scale, w = x.w.sum * x.scale;
    return v * v + w * w;
}

FUNCTION mask is_activating(efmc p, pacemaker x)
{
    return amplitude2(x) <= p.radius2;
}

/* One step, in which the stimulus grows at `rate` or is released. */
FUNCTION pacemaker efmc_step(efmc p, pacemaker x, real rate, real dt)
{
    real release = -x.stimulus.sum * lobatto_decay(p.k_rel * dt);
    real gain = is_activating(p, x) ? rate * dt : release;
    potential now = {x.v.sum, x.w.sum};
    potential change = potential_change(p, now, x.scale, x.stimulus.sum + R(0.5) * gain, dt);
    x.s = contraction_step(p, x.s, (now.v + R(0.5) * change.v) * x.scale,
                           (now.w + R(0.5) * change.w) * x.scale, dt);
    x.v = total_add(x.v, change.v);
    x.w = total_add(x.w, change.w);
    x.stimulus = total_add(x.stimulus, gain);
    return x;
}

/* The largest rate in the potential's Jacobian without a stimulus, met on the cubic's outer
 * branches. */
FUNCTION real efmc_fastest_rate(efmc p)
{
    real root = greater(p.a2, R(1.0) / p.a3);
    return p.a1 * (R(1.5) * p.a3 * root * root + p.a2 + root) + p.b2 + sqrt(p.a1 * p.b1);
}

/* An L-stable method damps a growth that it does not resolve, and would swallow the beat. */
FUNCTION real efmc_steps_per_second(efmc p, pacemaker x, real fastest_rate)
{
    return R(2.0) * greater(fastest_rate, p.a1 * x.stimulus.sum);
}

/* The longest step for efmc_quiet_step(): a fifth of a radian of the spiral, which keeps its phase
 * to about 1e-5, and well inside the fastest decay. */
FUNCTION real efmc_quiet_limit(efmc p, pacemaker x, real rate)
{
    real spiral = R(5.0) * sqrt(p.a1 * p.b1);
    real node = R(1.5) * (p.a1 * fabs(x.stimulus.sum - p.a2) + p.b2);
    return R(1.0) / greater(greater(spiral, node), R(5.0) * sqrt(p.a1 * rate));
}

FUNCTION potential potential_ahead(potential x, potential rate, real dt)
{
    potential ahead = {x.v + dt * rate.v, x.w + dt * rate.w};
    return ahead;
}

/* A long step near the origin, where the system is not stiff: classical Runge-Kutta. */
FUNCTION pacemaker efmc_quiet_step(efmc p, pacemaker x, real rate, real dt)
{
    real half_dt = R(0.5) * dt, start = x.stimulus.sum, middle = start + half_dt * rate;
    potential now = {x.v.sum, x.w.sum};
    potential k1 = potential_rate(p, now, x.scale, start);
    potential halfway = potential_ahead(now, k1, half_dt);
    potential k2 = potential_rate(p, halfway, x.scale, middle);
    potential k3 = potential_rate(p, potential_ahead(now, k2, half_dt), x.scale, middle);
    potential k4 = potential_rate(p, potential_ahead(now, k3, dt), x.scale, start + dt * rate);
    real sixth = dt * (R(1.0) / R(6.0));
    x.v = total_add(x.v, sixth * (k1.v + k4.v + R(2.0) * (k2.v + k3.v)));
    x.w = total_add(x.w, sixth * (k1.w + k4.w + R(2.0) * (k2.w + k3.w)));
    x.stimulus = total_add(x.stimulus, dt * rate);
    x.s = contraction_step(p, x.s, halfway.v * x.scale, halfway.w * x.scale, dt);
    return x;
}

/* Brings the stored (v, w) back to a size near 1, exactly, and returns the new exponent. */
FUNCTION real pacemaker_rescale(pacemaker *x, real exponent)
{
    real size = greater(fabs(x->v.sum), fabs(x->w.sum));
    mask usable = (size > R(1e-36)) & (size < NEVER);
    real wanted = lesser(R(0.0), exponent + exponent_of(usable ? size : (real)R(1.0)));
    real factor = two_to_whole(exponent - wanted);
    x->v.sum *= factor;
    x->v.carry *= factor;
    x->w.sum *= factor;
    x->w.carry *= factor;
    /* Below 2^-60 the scale only multiplies terms that rounding would drop. The floor keeps the
     * sign of v for the contraction and keeps products clear of denormals. */
    x->scale = two_to_whole(greater(R(-60.0), wanted));
    return wanted;
}
