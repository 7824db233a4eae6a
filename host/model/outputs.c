#include "model/outputs.h"

#include "base/table.h"
#include "model/units.h"

#define CMH2O (1 / PA_PER_CMH2O)
#define UL_PER_H 3.6e12

const output indexes[INDEX_COUNT] = {
    [INDEX_FREQUENCY] = {"frequency", "1/min", 60, false, "contraction frequency"},
    [INDEX_EDD] = {"edd", "um", 1e6, false, "end-diastolic diameter"},
    [INDEX_ESD] = {"esd", "um", 1e6, false, "end-systolic diameter"},
    [INDEX_AMP] = {"amp", "um", 1e6, false, "contraction amplitude"},
    [INDEX_SV] = {"sv", "nL", 1e12, false, "stroke volume"},
    [INDEX_EF] = {"ef", "1", 1, false, "ejection fraction"},
    [INDEX_FPF] = {"fpf", "1/min", 60, false, "fractional pump flow"},
    [INDEX_CPF] = {"cpf", "uL/h", UL_PER_H, false, "calculated pump flow"},
    [INDEX_ESP] = {"esp", "cmH2O", CMH2O, true, "end-systolic pressure"},
    [INDEX_EDP] = {"edp", "cmH2O", CMH2O, true, "end-diastolic pressure"},
    [INDEX_P_MEAN] = {"p_mean", "cmH2O", CMH2O, true, "mean pressure"},
    [INDEX_SW] = {"sw", "nL cmH2O", 1e12 * CMH2O, false, "stroke work"},
    [INDEX_Q_MEAN] = {"q_mean", "uL/h", UL_PER_H, false, "mean flow"},
    [INDEX_CPFI] = {"cpfi", "1", 1, false, "calculated pump flow index"},
    [INDEX_WSS_MEAN] = {"wss_mean", "dyn/cm2", 10, false, "mean wall shear stress"},
    [INDEX_U_PEAK] = {"u_peak", "mm/s", 1e3, false, "peak speed"},
};

const output trace_series[TRACE_SERIES] = {
    [TRACE_PRESSURE] = {"pressure", "cmH2O", CMH2O, true, "pressure"},
    [TRACE_DIAMETER] = {"diameter", "um", 1e6, false, "diameter"},
    [TRACE_FLOW] = {"flow", "uL/h", UL_PER_H, false, "flow"},
    [TRACE_VELOCITY] = {"velocity", "mm/s", 1e3, false, "velocity"},
    [TRACE_WSS] = {"wss", "dyn/cm2", 10, false, "wall shear stress"},
    [TRACE_MODULUS] = {"youngs_modulus", "Pa", 1, false, "Young's modulus"},
    [TRACE_V] = {"v", "1", 1, false, "potential v"},
    [TRACE_W] = {"w", "1", 1, false, "recovery w"},
    [TRACE_STIMULUS] = {"I", "1", 1, false, "stimulus I"},
    [TRACE_S] = {"s", "1", 1, false, "contraction s"},
    [TRACE_VOLUME] = {"volume", "nL", 1e12, false, "volume"},
};

const output valve_series[TRACE_VALVE_SERIES] = {
    [TRACE_VALVE_STATE] = {"valve_state", "1", 1, false, "valve state"},
    [TRACE_VALVE_FLOW] = {"valve_flow", "uL/h", UL_PER_H, false, "valve flow"},
};

const char *lymphcl_status_name(int status)
{
    static const char *const names[] = {"periodic", "completed", "not_periodic", "transient",
                                        "no_cycle", "failed",    "pending"};
    return status >= 0 && status < (int)COUNT_OF(names) ? names[status] : NULL;
}

static const struct {
    const char *name, *remedy;
} causes[FAULT_COUNT] = {
    [FAULT_NONE] = {"none", ""},
    [FAULT_COLLAPSE] =
        {"collapse",
         "the vessel was sucked or pressed shut; raise p_out and p_in to at least p_e, or "
         "lower p_e, and give a sudden drop in pressure 0.1 s or more to fall"},
    [FAULT_SUPERCRITICAL] =
        {"supercritical_flow",
         "lymph at a valve outran the pressure waves; bring p_in and p_out closer, narrow "
         "the valve (M_st), or give a step in pressure 0.1 s or more to rise"},
    [FAULT_NEWTON] =
        {"newton_failure",
         "no state was found at a valve; lower run.cfl to 0.3, or bring tube_m, tube_n and "
         "tube_z nearer to their defaults"},
    [FAULT_STEP] =
        {"step_too_small",
         "it needs a very short step; lower run.min_step tenfold, or use fewer "
         "vessel.cells. If it failed at a step in pressure, give that 0.1 s or more to rise"},
    [FAULT_NOT_FINITE] = {"not_finite",
                          "the solution blew up; lower run.cfl to 0.3, raise vessel.cells, or try "
                          "--precision fp64"},
    [FAULT_PARAMETERS] = {"contradictory_parameters",
                          "narrow the distributions so that E_min <= E_max, M_rg <= M_st, "
                          "f_min <= f_Ca < 60 / t_excited and dp_close <= dp_open in every sample"},
};

const char *lymphcl_cause_name(int cause)
{
    return cause >= 0 && cause < FAULT_COUNT ? causes[cause].name : NULL;
}

const char *lymphcl_cause_remedy(int cause)
{
    return cause >= 0 && cause < FAULT_COUNT ? causes[cause].remedy : NULL;
}

lymphcl_code lymphcl_list_indexes(lymphcl_table **out)
{
    lymphcl_table *table = table_new();
    for (int i = 0; i < INDEX_COUNT; i++) {
        table_add_row(table);
        table_put_text(table, "name", indexes[i].name);
        table_put_text(table, "unit", indexes[i].unit);
        table_put_text(table, "description", indexes[i].description);
    }
    return table_finish(table, LYMPHCL_OK, out);
}
