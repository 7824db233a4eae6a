/* The parameters. Host and kernels both include this file.
 *
 * One row gives a parameter its key, unit, range, dataset and documentation. A DIRECT one also gets
 * a field of the record, which holds it in SI: OWN(m, M_name), LYMPH(m, l, L_name) or
 * VALVE(m, j, V_name), by its scope. A FOLDED one only enters constants that the host derives. */
#ifndef LYMPHCL_PARAMETERS_H
#define LYMPHCL_PARAMETERS_H

/* Name, default, least, most, unit, scope, use, description. A range may be widened, never
 * narrowed. */
// clang-format off
#define PARAMETERS(X) \
    X(p_in, 3, -50, 150, "cmH2O", OF_SOURCE, FOLDED, "inlet pressure") \
    X(p_out, 4, -50, 150, "cmH2O", OF_SINK, FOLDED, "outlet pressure") \
    X(p_e, 0, -50, 150, "cmH2O", OF_LYMPHANGION, FOLDED, "external pressure") \
    X(R_in, 0, 0, 100, "cmH2O/(uL/min)", OF_VESSEL, DIRECT, "inlet pipette's resistance") \
    X(R_out, 0, 0, 100, "cmH2O/(uL/min)", OF_VESSEL, DIRECT, "outlet pipette's resistance") \
    X(r0, 47.7, 5, 2500, "um", OF_LYMPHANGION, FOLDED, "radius at zero transmural pressure") \
    X(length, 1.5, 0.1, 50, "mm", OF_LYMPHANGION, FOLDED, "lymphangion length") \
    X(h0_ratio, 0.3, 0.02, 1, "1", OF_LYMPHANGION, FOLDED, "wall thickness over r0") \
    X(nu, 0.5, 0, 0.75, "1", OF_LYMPHANGION, FOLDED, "Poisson ratio") \
    X(E_min, 35000, 1e3, 1e7, "Pa", OF_LYMPHANGION, FOLDED, "Young's modulus, relaxed") \
    X(E_max, 135000, 1e3, 1e7, "Pa", OF_LYMPHANGION, FOLDED, "Young's modulus, contracted") \
    X(tone, 0, 0, 1, "1", OF_LYMPHANGION, FOLDED, "share of the contraction that never relaxes") \
    X(tube_m, 0.5, 0.05, 10, "1", OF_LYMPHANGION, DIRECT, "tube law exponent of distension") \
    X(tube_n, -5, -20, 0, "1", OF_LYMPHANGION, DIRECT, "tube law exponent of collapse") \
    X(tube_z, 19, 0, 40, "1", OF_LYMPHANGION, DIRECT, "tube law exponent of stiffening") \
    X(tube_C, 1e-16, 0, 1, "1", OF_LYMPHANGION, DIRECT, "tube law weight of stiffening") \
    X(rho, 998, 100, 5000, "kg/m3", OF_VESSEL, FOLDED, "lymph density") \
    X(mu, 1, 0, 50, "cP", OF_VESSEL, FOLDED, "lymph viscosity") \
    X(gamma, 2, 0.5, 20, "1", OF_VESSEL, FOLDED, "velocity profile exponent") \
    X(f_min, 3, 0, 300, "1/min", OF_LYMPHANGION, FOLDED, "nominal frequency without stretch") \
    X(f_Ca, 20, 0, 300, "1/min", OF_LYMPHANGION, FOLDED, "nominal frequency at the area A_Ca") \
    X(t_excited, 2, 0.05, 30, "s", OF_LYMPHANGION, FOLDED, "nominal length of an action potential") \
    X(n_Ca, 10, 0, 40, "1", OF_LYMPHANGION, DIRECT, "exponent of stretch activation") \
    X(A_Ca_ratio, 7.75, 0.5, 50, "1", OF_LYMPHANGION, FOLDED, "area of stretch activation over A0") \
    X(R_I, 0.1, 0.001, 1, "1", OF_LYMPHANGION, FOLDED, "radius of the activation region") \
    X(k_rel, 10, 0, 200, "1/s", OF_LYMPHANGION, DIRECT, "decay rate of the stimulus") \
    X(a1, 100, 10, 1000, "1/s", OF_LYMPHANGION, DIRECT, "rate of the potential v") \
    X(a2, 0.5, 0.05, 2, "1", OF_LYMPHANGION, DIRECT, "stimulus at which rest turns unstable") \
    X(a3, 25, 1, 200, "1", OF_LYMPHANGION, DIRECT, "shape of the potential's cubic") \
    X(b1, 3, 0.1, 50, "1/s", OF_LYMPHANGION, DIRECT, "growth rate of the recovery w") \
    X(b2, 0, 0, 20, "1/s", OF_LYMPHANGION, DIRECT, "decay rate of the recovery w") \
    X(c1, 110, 0, 2000, "1/s", OF_LYMPHANGION, DIRECT, "rate of contraction") \
    X(c2, 3, 0, 100, "1/s", OF_LYMPHANGION, DIRECT, "rate of relaxation") \
    X(k_NO, 0.8, 0, 1, "1", OF_LYMPHANGION, DIRECT, "strength of inhibition by shear") \
    X(tau_NO, 6, 0.01, 500, "dyn/cm2", OF_LYMPHANGION, FOLDED, "reference wall shear stress") \
    X(n_NO, 1.2, 0.1, 10, "1", OF_LYMPHANGION, DIRECT, "exponent of inhibition by shear") \
    X(M_st, 1, 0, 1, "1", OF_VALVE, FOLDED, "open valve area over A0 (stenosis below 1)") \
    X(M_rg, 0, 0, 1, "1", OF_VALVE, DIRECT, "closed valve area over A0 (regurgitation above 0)") \
    X(K_vo, 10, 0, 1000, "1/(Pa s)", OF_VALVE, DIRECT, "valve opening rate") \
    X(K_vc, 10, 0, 1000, "1/(Pa s)", OF_VALVE, DIRECT, "valve closing rate") \
    X(dp_open, 0, -10, 10, "cmH2O", OF_VALVE, DIRECT, "pressure drop above which a valve opens") \
    X(dp_close, 0, -10, 10, "cmH2O", OF_VALVE, DIRECT, "pressure drop below which a valve closes") \
    X(L_eff, 0.1, 0.005, 5, "mm", OF_VALVE, FOLDED, "effective valve length") \
    X(v_start, 0.1, -1, 1, "1", OF_LYMPHANGION, FOLDED, "potential v at time 0") \
    X(w_start, 0, -1, 1, "1", OF_LYMPHANGION, FOLDED, "recovery w at time 0") \
    X(I_start, 0, 0, 5, "1", OF_LYMPHANGION, FOLDED, "stimulus I at time 0") \
    X(s_start, 0, 0, 1, "1", OF_LYMPHANGION, FOLDED, "contraction s at time 0") \
    X(xi_start, 0, 0, 1, "1", OF_VALVE, FOLDED, "valve state at time 0") \
    X(stagger, 0, 0, 1e9, "1", OF_VESSEL, FOLDED, "seed for where in its cycle each pacemaker starts; 0 for none") \
    X(g_gap, 0, 0, 100, "1/s", OF_VALVE, FOLDED, "coupling of the pacemakers across a valve") \
    X(taper, 1, 0.25, 4, "1", OF_LYMPHANGION, FOLDED, "r0 at the outlet over r0 at the inlet") \
    X(wave_speed, 6, -1e9, 1e9, "mm/s", OF_VESSEL, FOLDED, "speed of a prescribed wave; 0 for all at once") \
    X(wave_width, 2, 0.01, 1000, "s", OF_VESSEL, FOLDED, "time for which a prescribed wave contracts a place") \
    X(wave_period, 10, 0.01, 1e5, "s", OF_VESSEL, FOLDED, "period of a prescribed wave") \
    X(q_in, 0, -1e7, 1e7, "uL/h", OF_SOURCE, FOLDED, "flow into a network's source, in place of p_in") \
    X(resistance, 1, 1e-6, 1e6, "cmH2O/(uL/min)", OF_NODE, FOLDED, "lymph node's resistance")
// clang-format on

/* IF_use(IF_section_scope, ROW, field) gives ROW(field, ONE) in the section that has the field. */
#define IF_DIRECT(in_section, ROW, field) in_section(ROW, field)
#define IF_FOLDED(in_section, ROW, field)
#define IF_M_OF_VESSEL(ROW, field) ROW(field, ONE)
#define IF_M_OF_LYMPHANGION(ROW, field)
#define IF_M_OF_VALVE(ROW, field)
#define IF_L_OF_VESSEL(ROW, field)
#define IF_L_OF_LYMPHANGION(ROW, field) ROW(field, ONE)
#define IF_L_OF_VALVE(ROW, field)
#define IF_V_OF_VESSEL(ROW, field)
#define IF_V_OF_LYMPHANGION(ROW, field)
#define IF_V_OF_VALVE(ROW, field) ROW(field, ONE)

/* For PARAMETERS(), wherever FIELD(name, length) is defined. */
#define MEMBER_PARAMETER(name, standard, least, most, unit, scope, use, description)               \
    IF_##use(IF_M_##scope, FIELD, M_##name)
#define LYMPHANGION_PARAMETER(name, standard, least, most, unit, scope, use, description)          \
    IF_##use(IF_L_##scope, FIELD, L_##name)
#define VALVE_PARAMETER(name, standard, least, most, unit, scope, use, description)                \
    IF_##use(IF_V_##scope, FIELD, V_##name)

#endif
