#include "model/contradictions.h"

#include "model/protocol.h"

/* Of two parameters that contradict each other, the one that the user most likely has to mend. */
static target blame(const spec *s, target a, target b)
{
    if (spec_varied(s, a) || spec_varied(s, b))
        return spec_varied(s, a) ? a : b;
    return spec_assignment(s, a) ? a : b;
}

lymphcl_code spec_check_values(const spec *s, const double *values, target *culprit)
{
    static const parameter_id ordered[][2] = {{PAR_E_min, PAR_E_max},
                                              {PAR_M_rg, PAR_M_st},
                                              {PAR_f_min, PAR_f_Ca},
                                              {PAR_dp_close, PAR_dp_open},
                                              {PAR_wave_width, PAR_wave_period}};
    for (size_t k = 0; k < COUNT_OF(ordered); k++) {
        for (int item = 0; item < parameter_items(ordered[k][0], &s->topology); item++) {
            target low = spec_named(s, ordered[k][0], item),
                   high = spec_named(s, ordered[k][1], item);
            double a = values[value_at(s, low.id, item)], b = values[value_at(s, high.id, item)];
            if (a <= b)
                continue;
            *culprit = blame(s, low, high);
            return bad_input("%s = %g is above %s = %g%s; lower the first or raise the second",
                             target_name(&s->topology, low).text, a,
                             target_name(&s->topology, high).text, b,
                             unit_suffix(parameters[low.id].unit).text);
        }
    }
    for (int item = 0; item < s->lymphangions; item++) {
        double f_ca = values[value_at(s, PAR_f_Ca, item)];
        double t_excited = values[value_at(s, PAR_t_excited, item)];
        if (f_ca * t_excited < 60)
            continue;
        target rate = spec_named(s, PAR_f_Ca, item);
        *culprit = blame(s, rate, spec_named(s, PAR_t_excited, item));
        return bad_input("%s = %g 1/min must be below 60 / t_excited = %g 1/min, or no time is "
                         "left between beats; lower f_Ca or t_excited",
                         target_name(&s->topology, rate).text, f_ca, 60 / t_excited);
    }
    return protocols_check(s, values, culprit);
}

bool spec_can_contradict(const spec *s)
{
    static const parameter_id bound[] = {PAR_E_min,    PAR_E_max,      PAR_M_rg,       PAR_M_st,
                                         PAR_f_min,    PAR_f_Ca,       PAR_t_excited,  PAR_dp_open,
                                         PAR_dp_close, PAR_wave_width, PAR_wave_period};
    for (size_t i = 0; i < COUNT_OF(bound); i++)
        if (spec_varies(s, bound[i]))
            return true;
    return protocols_vary(s);
}
