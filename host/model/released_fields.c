/* The layouts of the releases whose checkpoints carry no names. These never change. */
#include "model/fields.h"

// clang-format off
#define TWO(name) " " name ".0 " name ".1"
#define SIX(name) TWO(name) " " name ".2 " name ".3 " name ".4 " name ".5"
#define TEN(name) SIX(name) " " name ".6 " name ".7 " name ".8 " name ".9"
#define SIXTEEN(of) \
    " " of "frequency " of "edd " of "esd " of "amp " of "sv " of "ef " of "fpf " of "cpf " \
    of "esp " of "edp " of "p_mean " of "sw " of "q_mean " of "cpfi " of "wss_mean " of "u_peak"

#define ALL_BUT_CELLS \
    "member M_PHASE M_T_END M_LEAST_STEP M_DATUM M_SETTLED M_REPEAT_TOLERANCE M_REST_TOLERANCE" \
    " M_PRIMED M_SOUND" TWO("M_TIME") " M_STABLE_STEP M_STEP M_STEPS M_MEGASTEPS M_WINDOW" \
    " M_WINDOW_LENGTH M_NAP M_TRACE M_TRACE_EVERY M_TRACE_DUE M_TRACE_OWED M_TRACE_ROWS" \
    " M_TRACE_CYCLES\n" \
    "lymphangion L_tube_m L_tube_n L_tube_z L_tube_C L_LOG2_C L_N1 L_FLUX_M L_FLUX_N L_FLUX_Z" \
    " L_a1 L_a2 L_a3 L_b1 L_b2 L_c1 L_c2 L_k_rel L_RADIUS2" \
    " L_K_CA1 L_K_CA2 L_n_Ca L_PER_A_CA L_k_NO L_n_NO L_PER_TAU_NO" \
    " L_K_MIN L_K_RANGE L_MODULUS_PER_K L_PER_RHO L_PER_DX L_CFL_DX L_FRICTION L_VALVE_RATE" \
    " L_PACEMAKER_RATE L_SHEAR_FACTOR L_DIAMETER0 L_AREA0 L_VOLUME0 L_QUIET2" \
    TWO("L_V") TWO("L_W") TWO("L_STIMULUS") TWO("L_S") " L_SCALE L_EXPONENT L_RATE" \
    " L_K L_STABLE_STEP" TWO("L_END_PRESSURE") TWO("L_END_AREA") " L_MEAN_AREA L_MEAN_SHEAR" \
    " L_FASTEST_SPEED L_FASTEST_WAVE L_CENTRE_AREA L_CENTRE_PRESSURE L_CENTRE_FLOW" \
    " L_CENTRE_VELOCITY L_CENTRE_SHEAR" TWO("L_INFLOW") " L_FAULT L_FAULT_CELL" \
    " L_MARK_AREA L_MARK_SHEAR L_MARK_SPEED L_NAPS" \
    " L_ARMED L_ONSETS L_OVERSHOOT L_ONSET_PRESSURE" SIX("L_ONSET_STATE") \
    " L_AREA_MAX L_AREA_MIN L_VOLUME_MAX L_VOLUME_MIN L_PRESSURE_MAX L_SPEED_MAX" \
    TEN("L_SUMS") TEN("L_SUMS_BEFORE") " L_REPEATED L_UNSEEN L_LAST_START" \
    SIXTEEN("L_LAST.") SIXTEEN("L_MEAN.") "\n" \
    "valve V_M_rg V_AREA_RANGE V_K_vo V_K_vc V_dp_open V_dp_close V_PUSH V_FRICTION V_BERNOULLI" \
    " V_AREA0" TWO("V_TO_NEIGHBOUR") " V_FLOW V_OPENING\n" \
    "imposed P_NOW P_START P_VALUE P_SLOPE P_UNTIL P_NEXT_POINT P_END_POINT\n" \
    "fact status failure_cause failure_lymphangion failure_cell cell_updates end_time" \
    " volume_error\n" \
    "result cycles" SIXTEEN("") "\n" \
    "cycle lymphangion cycle start" SIXTEEN("") "\n" \
    "series pressure diameter flow velocity wss youngs_modulus v w I s volume\n" \
    "valve_series valve_state valve_flow\n" \
    "field_series pressure diameter flow velocity wss\n"
// clang-format on

const char *released_fields(int record_version)
{
    return record_version == 1
               ? ALL_BUT_CELLS "cell C_AREA C_AREA_CARRY C_FLOW C_VELOCITY C_STIFFNESS\n"
               : ALL_BUT_CELLS "cell C_AREA C_AREA_CARRY C_FLOW C_PER_AREA C_C2 C_THRUST\n";
}
