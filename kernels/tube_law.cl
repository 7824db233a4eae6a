/* The tube law psi(a) = a^m - a^n + C (a^z - 1), where a = A / A0 and p = K psi + p_e.
 *
 * TUBE_2M, TUBE_2N and TUBE_2Z are twice an exponent, defined when the whole ensemble shares a
 * whole or half value. Any other exponent goes through a logarithm. */

typedef struct {
    real m, n, z, c, log2_c;
    real n1;                     /* n + 1, kept away from zero */
    real flux_m, flux_n, flux_z; /* weights of the three powers in the momentum flux */
} tube;

/* The flux holds a^(n+1) / (n+1), which is singular at n = -1. Its constant is free, so the general
 * path takes (a^(n+1) - 1) / (n+1), which tends to the logarithm. */
FUNCTION tube tube_make(real m, real n, real z, real c)
{
    real n1 = fabs(n + R(1.0)) < R(1e-14) ? (real)R(1e-14) : n + R(1.0);
    real log2_c = c > R(0.0) ? log_two(c) : (real)R(-2000.0);
    tube t = {m, n, z, c, log2_c, n1, m / (m + R(1.0)), -n / n1, z / (z + R(1.0))};
    return t;
}

/* The three powers, each times a^extra, where extra is 0 or 1. */
typedef struct {
    real m, n, z;
} tube_powers;

FUNCTION tube_powers tube_powers_at(tube t, real a, real r, int extra)
{
    tube_powers p;
    real log2_a = log_two(a);
    (void)r;
    (void)log2_a;
#ifdef TUBE_2M
    p.m = half_power(a, r, TUBE_2M + 2 * extra);
#else
    p.m = two_to((t.m + (scalar)extra) * log2_a);
#endif
#ifdef TUBE_2N
    p.n = half_power(a, r, TUBE_2N + 2 * extra);
#else
    p.n = extra ? two_to_minus(t.n1 * log2_a, R(1.0)) : two_to(t.n * log2_a);
#endif
#ifdef TUBE_2Z
    p.z = half_power(a, r, TUBE_2Z + 2 * extra);
#else
    p.z = two_to((t.z + (scalar)extra) * log2_a + t.log2_c);
#endif
    return p;
}

/* The part of C that tube_powers_at() leaves out. Its general path takes C into the exponent,
 * since a^z alone may overflow. */
FUNCTION real tube_z_weight(tube t)
{
#ifdef TUBE_2Z
    return t.c;
#else
    (void)t;
    return R(1.0);
#endif
}

typedef struct {
    real root;      /* a^(-1/2) */
    real psi;       /* transmural pressure over K */
    real stiffness; /* a psi'(a); the wave speed is sqrt(stiffness K / rho) */
} tube_point;

FUNCTION tube_point tube_at(tube t, real a)
{
    real r = inverse_root(a), weight = tube_z_weight(t);
    tube_powers p = tube_powers_at(t, a, r, 0);
    tube_point point = {r, (p.m - p.n) + (weight * p.z - t.c),
                        (t.z * weight) * p.z + (t.m * p.m - t.n * p.n)};
    return point;
}

/* The momentum flux over A0, where q is the flow over A0 and k = K / rho. */
typedef struct {
    real velocity, momentum;
} tube_flux;

FUNCTION tube_flux tube_flux_at(tube t, real k, real a, real q)
{
    real r = inverse_root(a), u = q * (r * r);
    tube_powers p = tube_powers_at(t, a, r, 1);
    real elastic = (k * t.flux_z * tube_z_weight(t)) * p.z;
    elastic += (k * t.flux_m) * p.m;
    /* The negative power takes longest, so it comes last. */
    tube_flux flux = {u, (k * t.flux_n) * p.n + (q * u + elastic)};
    return flux;
}

/* The area at which psi takes a given value, by Newton's method from `a`. A step changes the area
 * by a tenth at most, which keeps the steep ends of the law from throwing it away. Lanes outside
 * `wanted` keep `a`; those with no solution get NaN. */
FUNCTION real tube_area(tube t, real psi, real a, mask wanted, scalar tolerance)
{
    for (int iteration = 0; iteration < 200 && any_lane(wanted); iteration++) {
        tube_point point = tube_at(t, a);
        real change = lesser(R(0.1), greater(R(-0.1), (psi - point.psi) / point.stiffness));
        a = wanted ? a + a * change : a;
        wanted = wanted & (fabs(change) > tolerance);
    }
    return wanted ? (real)NAN : a;
}
