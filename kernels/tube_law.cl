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

/* The three terms of a psi(a). */
typedef struct {
    real m, n, z;
    real n_in_flux; /* the same as n, less 1 on the general path */
    real z_weight;  /* the part of C that is not in z yet */
} tube_powers;

FUNCTION tube_powers tube_powers_at(tube t, real a, real r)
{
    tube_powers p;
    real log2_a = log_two(a);
    (void)r;
    (void)log2_a;
#ifdef TUBE_2M
    p.m = half_power(a, r, TUBE_2M + 2);
#else
    p.m = two_to((t.m + R(1.0)) * log2_a);
#endif
#ifdef TUBE_2N
    p.n = p.n_in_flux = half_power(a, r, TUBE_2N + 2);
#else
    p.n_in_flux = two_to_minus(t.n1 * log2_a, R(1.0));
    p.n = two_to(t.n1 * log2_a);
#endif
#ifdef TUBE_2Z
    p.z = half_power(a, r, TUBE_2Z + 2);
    p.z_weight = t.c;
#else
    /* C goes into the exponent, since a^z alone may overflow. */
    p.z = two_to((t.z + R(1.0)) * log2_a + t.log2_c);
    p.z_weight = R(1.0);
#endif
    return p;
}

/* The wall at one area, for k = K / rho. */
typedef struct {
    real root;     /* a^(-1/2) */
    real per_area; /* 1 / a */
    real psi;      /* transmural pressure over K */
    real c2;       /* k a psi'(a), the wave speed squared */
    real thrust;   /* the integral of c2 over a: the wall's part of the momentum flux */
} tube_point;

/* Given r = a^(-1/2). */
FUNCTION tube_point tube_at_root(tube t, real k, real a, real r)
{
    real per_area = r * r;
    tube_powers p = tube_powers_at(t, a, r);
    /* Grouped so that an unstressed wall has no pressure at all. */
    real psi = (p.m - p.n) * per_area + (p.z_weight * (p.z * per_area) - t.c);
    /* The negative power takes longest, so it comes last. */
    real c2 = (k * t.m) * p.m + (k * t.z * p.z_weight) * p.z;
    real thrust = (k * t.flux_m) * p.m + (k * t.flux_z * p.z_weight) * p.z;
    tube_point point = {r, per_area, psi, (c2 - (k * t.n) * p.n) * per_area,
                        thrust + (k * t.flux_n) * p.n_in_flux};
    return point;
}

FUNCTION tube_point tube_at(tube t, real k, real a)
{
    return tube_at_root(t, k, a, inverse_root(a));
}

/* The area at which psi takes a given value, by Newton's method from `a`. A step changes the area
 * by a tenth at most, which keeps the steep ends of the law from throwing it away. Lanes outside
 * `wanted` keep `a`; those with no solution get NaN. */
FUNCTION real tube_area(tube t, real psi, real a, mask wanted, scalar tolerance)
{
    for (int iteration = 0; iteration < 200 && any_lane(wanted); iteration++) {
        tube_point point = tube_at(t, R(1.0), a);
        real change = lesser(R(0.1), greater(R(-0.1), (psi - point.psi) / point.c2));
        a = wanted ? a + a * change : a;
        wanted = wanted & (fabs(change) > tolerance);
    }
    return wanted ? (real)NAN : a;
}
