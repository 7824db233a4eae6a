#include "model/lymphangion.h"

double si_value(const spec *s, const double *values, parameter_id id, int item)
{
    return values[value_at(s, id, item)] * parameter_in_si(id);
}

double friction_rate(const spec *s, const double *values, double area0)
{
    return 2 * (si_value(s, values, PAR_gamma, 0) + 2) * M_PI * si_value(s, values, PAR_mu, 0) /
           (si_value(s, values, PAR_rho, 0) * area0);
}

static double rate_for(const lymphangion *l, double frequency)
{
    return l->trigger * frequency / (1 - frequency * l->t_excited);
}

#define SI(name) si_value(s, values, PAR_##name, item)

lymphangion lymphangion_make(const spec *s, const double *values, int item)
{
    lymphangion l = {.r0 = SI(r0), .length = SI(length), .rho = SI(rho)};
    l.law = tube_make(SI(tube_m), SI(tube_n), SI(tube_z), SI(tube_C));
    l.area0 = M_PI * l.r0 * l.r0;
    l.k_per_modulus = SI(h0_ratio) * SI(h0_ratio) * SI(h0_ratio) / (12 * (1 - SI(nu) * SI(nu)));
    l.k_min = l.k_per_modulus * (SI(E_min) + SI(tone) * (SI(E_max) - SI(E_min)));
    l.k_max = l.k_per_modulus * SI(E_max);
    l.friction = friction_rate(s, values, l.area0);
    l.shear_factor = -SI(mu) * (SI(gamma) + 2) / l.r0;
    l.pacemaker = (efmc){SI(a1), SI(a2), SI(a3),    SI(b1),           SI(b2),
                         SI(c1), SI(c2), SI(k_rel), SI(R_I) * SI(R_I)};
    l.t_excited = SI(t_excited);
    l.band = 2 * sqrt(SI(b1) / SI(a1));
    l.trigger = SI(a2) + l.band / 2;
    double k_ca1 = rate_for(&l, SI(f_min));
    l.stimulus = (stimulus_law){k_ca1,         rate_for(&l, SI(f_Ca)) - k_ca1,
                                SI(n_Ca),      1 / SI(A_Ca_ratio),
                                SI(k_NO),      SI(n_NO),
                                1 / SI(tau_NO)};
    return l;
}

double lymphangion_area(const lymphangion *l, double pressure, double k)
{
    return tube_area(l->law, pressure / k, 1, 1, 1e-10);
}

double lymphangion_area_at_diameter(const lymphangion *l, double diameter)
{
    return pow(0.5e-6 * diameter / l->r0, 2);
}

double lymphangion_frequency(const lymphangion *l, double area, double shear, double trigger)
{
    double rate = stimulus_rate(l->stimulus, area, shear);
    return isnan(area) ? NAN : rate / (rate * l->t_excited + trigger);
}
