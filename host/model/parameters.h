/* The parameters. One row here gives a parameter its key, unit, range, dataset and documentation.
 */
#ifndef LYMPHCL_MODEL_PARAMETERS_H
#define LYMPHCL_MODEL_PARAMETERS_H

#include "base/text.h"

typedef enum { OF_VESSEL, OF_LYMPHANGION, OF_VALVE } scope;

/* Name, default, least, most, unit, scope, description. A range may be widened, never narrowed. */
// clang-format off
#define PARAMETERS(X) \
    X(p_in, 3, -50, 150, "cmH2O", OF_VESSEL, "inlet pressure") \
    X(p_out, 4, -50, 150, "cmH2O", OF_VESSEL, "outlet pressure") \
    X(p_e, 0, -50, 150, "cmH2O", OF_LYMPHANGION, "external pressure") \
    X(r0, 47.7, 5, 2500, "um", OF_LYMPHANGION, "radius at zero transmural pressure") \
    X(length, 1.5, 0.1, 50, "mm", OF_LYMPHANGION, "lymphangion length") \
    X(h0_ratio, 0.3, 0.02, 1, "1", OF_LYMPHANGION, "wall thickness over r0") \
    X(nu, 0.5, 0, 0.75, "1", OF_LYMPHANGION, "Poisson ratio") \
    X(E_min, 35000, 1e3, 1e7, "Pa", OF_LYMPHANGION, "Young's modulus, relaxed") \
    X(E_max, 135000, 1e3, 1e7, "Pa", OF_LYMPHANGION, "Young's modulus, contracted") \
    X(tube_m, 0.5, 0.05, 10, "1", OF_LYMPHANGION, "tube law exponent of distension") \
    X(tube_n, -5, -20, 0, "1", OF_LYMPHANGION, "tube law exponent of collapse") \
    X(tube_z, 19, 0, 40, "1", OF_LYMPHANGION, "tube law exponent of stiffening") \
    X(tube_C, 1e-16, 0, 1, "1", OF_LYMPHANGION, "tube law weight of stiffening") \
    X(rho, 998, 100, 5000, "kg/m3", OF_VESSEL, "lymph density") \
    X(mu, 1, 0, 50, "cP", OF_VESSEL, "lymph viscosity") \
    X(gamma, 2, 0.5, 20, "1", OF_VESSEL, "velocity profile exponent") \
    X(f_min, 3, 0, 300, "1/min", OF_LYMPHANGION, "nominal frequency without stretch") \
    X(f_Ca, 20, 0, 300, "1/min", OF_LYMPHANGION, "nominal frequency at the area A_Ca") \
    X(t_excited, 2, 0.05, 30, "s", OF_LYMPHANGION, "nominal length of an action potential") \
    X(n_Ca, 10, 0, 40, "1", OF_LYMPHANGION, "exponent of stretch activation") \
    X(A_Ca_ratio, 7.75, 0.5, 50, "1", OF_LYMPHANGION, "area of stretch activation over A0") \
    X(R_I, 0.1, 0.001, 1, "1", OF_LYMPHANGION, "radius of the activation region") \
    X(k_rel, 10, 0, 200, "1/s", OF_LYMPHANGION, "decay rate of the stimulus") \
    X(a1, 100, 10, 1000, "1/s", OF_LYMPHANGION, "rate of the potential v") \
    X(a2, 0.5, 0.05, 2, "1", OF_LYMPHANGION, "stimulus at which rest turns unstable") \
    X(a3, 25, 1, 200, "1", OF_LYMPHANGION, "shape of the potential's cubic") \
    X(b1, 3, 0.1, 50, "1/s", OF_LYMPHANGION, "growth rate of the recovery w") \
    X(b2, 0, 0, 20, "1/s", OF_LYMPHANGION, "decay rate of the recovery w") \
    X(c1, 110, 0, 2000, "1/s", OF_LYMPHANGION, "rate of contraction") \
    X(c2, 3, 0, 100, "1/s", OF_LYMPHANGION, "rate of relaxation") \
    X(k_NO, 0.8, 0, 1, "1", OF_LYMPHANGION, "strength of inhibition by shear") \
    X(tau_NO, 6, 0.01, 500, "dyn/cm2", OF_LYMPHANGION, "reference wall shear stress") \
    X(n_NO, 1.2, 0.1, 10, "1", OF_LYMPHANGION, "exponent of inhibition by shear") \
    X(M_st, 1, 0, 1, "1", OF_VALVE, "open valve area over A0 (stenosis below 1)") \
    X(M_rg, 0, 0, 1, "1", OF_VALVE, "closed valve area over A0 (regurgitation above 0)") \
    X(K_vo, 10, 0, 1000, "1/(Pa s)", OF_VALVE, "valve opening rate") \
    X(K_vc, 10, 0, 1000, "1/(Pa s)", OF_VALVE, "valve closing rate") \
    X(dp_open, 0, -10, 10, "cmH2O", OF_VALVE, "pressure drop above which a valve opens") \
    X(dp_close, 0, -10, 10, "cmH2O", OF_VALVE, "pressure drop below which a valve closes") \
    X(L_eff, 0.1, 0.005, 5, "mm", OF_VALVE, "effective valve length") \
    X(v_start, 0.1, -1, 1, "1", OF_LYMPHANGION, "potential v at time 0") \
    X(w_start, 0, -1, 1, "1", OF_LYMPHANGION, "recovery w at time 0") \
    X(I_start, 0, 0, 5, "1", OF_LYMPHANGION, "stimulus I at time 0") \
    X(s_start, 0, 0, 1, "1", OF_LYMPHANGION, "contraction s at time 0") \
    X(xi_start, 0, 0, 1, "1", OF_VALVE, "valve state at time 0")
// clang-format on

#define PARAMETER_ID(name, ...) PAR_##name,
typedef enum { PARAMETERS(PARAMETER_ID) PARAMETER_COUNT } parameter_id;

typedef struct {
    const char *name;
    double standard, least, most;
    const char *unit;
    scope scope;
    const char *description;
} parameter;

extern const parameter parameters[PARAMETER_COUNT];

/* A parameter of one lymphangion or valve, or of all. */
enum { ALL_ITEMS = -1 };
typedef struct {
    parameter_id id;
    int item;
} target;

/* What the parameter's default unit is in SI. */
double parameter_in_si(parameter_id id);
int parameter_items(parameter_id id, int lymphangions);
bool is_parameter_name(const char *name);
/* Offers the parameters to a suggestion, by name and by what they describe. */
void suggest_parameter(suggestion *closest);
/* Splits "name.2" into its stem and its item. */
short_text split_item(const char *name, int *item);
lymphcl_code target_parse(const char *name, int lymphangions, target *t);
short_text target_name(target t);
/* " um", or nothing for a pure number. */
short_text unit_suffix(const char *unit);

/* `bare` says that the user gave no unit, so that a value which looks like SI gets a hint. */
lymphcl_code parameter_check(target t, double value, bool bare);
/* A valid bare value that is far from the default, but close to it if read as SI. */
bool parameter_looks_like_si(parameter_id id, double value);

#endif
