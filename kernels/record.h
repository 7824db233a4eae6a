/* A member's record: its constants and its whole state, as one array of reals in SI units.
 * Host and kernels both include this file.
 *
 *     member fields | lymphangions | valves | imposed pressures | cells
 *
 * Checkpoints store records, so any change here needs a new RECORD_VERSION, and its upgrade
 * in host/engine/upgrade.c. */
#ifndef LYMPHCL_RECORD_H
#define LYMPHCL_RECORD_H

#ifndef __OPENCL_C_VERSION__
#include "indexes.h"
#endif

#define RECORD_VERSION 3
#define MEGASTEP 1048576

enum { END_VALVE, END_CANNULA, END_OPEN };
enum { LIMITER_MINMOD, LIMITER_VAN_LEER, LIMITER_SUPERBEE, LIMITER_ENO };

/* Zeroed memory is an empty slot. Phases from PHASE_PERIODIC on are final. */
enum { PHASE_EMPTY, PHASE_FLOWING, PHASE_RESTING, PHASE_PERIODIC, PHASE_ENDED, PHASE_FAILED };

/* These numbers are stored in result files. */
enum {
    FAULT_NONE,
    FAULT_COLLAPSE,
    FAULT_SUPERCRITICAL,
    FAULT_NEWTON,
    FAULT_STEP,
    FAULT_NOT_FINITE,
    FAULT_PARAMETERS,
    FAULT_COUNT
};

/* A compensated sum takes two fields: the sum, then its carry. */
enum {
    M_PHASE,
    M_T_END,
    M_LEAST_STEP,
    M_DATUM,            /* subtracted from every pressure, to save fp32's digits */
    M_SETTLED,          /* from this time on no imposed pressure changes */
    M_REPEAT_TOLERANCE, /* 0 to run until t_end */
    M_REST_TOLERANCE,   /* 0 never to skip a rest */
    M_PRIMED,           /* 0 until a first step of no length has filled in the derived fields */
    M_SOUND,            /* flowing, and without a fault when this step began */
    M_TIME,
    M_STABLE_STEP = M_TIME + 2,
    M_STEP, /* the stable step, cut short at t_end; 0 for a member that is not running */
    M_STEPS,
    M_MEGASTEPS, /* in units of MEGASTEP, since a float cannot count far */
    M_WINDOW,    /* time since the flow was last checked for drift */
    M_WINDOW_LENGTH,
    M_NAP,   /* time left to rest */
    M_TRACE, /* 1 + the number of the member's trace buffer, or 0 */
    M_TRACE_EVERY,
    M_TRACE_DUE,
    M_TRACE_OWED,   /* the last step passed a sample time */
    M_TRACE_ROWS,   /* rows written in this launch */
    M_TRACE_CYCLES, /* the host wants to see every cycle */
    MEMBER_FIELDS
};

enum { TUBE_FIELDS = 9, EFMC_FIELDS = 9, STIMULUS_FIELDS = 7, VALVE_LAW_FIELDS = 9 };
enum { SUM_TIME = 0, SUM_PRESSURE = 2, SUM_FLOW = 4, SUM_SHEAR = 6, SUM_WORK = 8, SUM_FIELDS = 10 };
enum { ONSET_STIMULUS, ONSET_W, ONSET_S, ONSET_AREA, ONSET_FLOW, ONSET_VALVES, ONSET_FIELDS };

enum {
    /* Constants. The first three groups are the structs tube, efmc and stimulus_law. */
    L_TUBE,
    L_EFMC = L_TUBE + TUBE_FIELDS,
    L_STIMULUS_LAW = L_EFMC + EFMC_FIELDS,
    L_K_MIN = L_STIMULUS_LAW + STIMULUS_FIELDS,
    L_K_RANGE,
    L_MODULUS_PER_K,
    L_PER_RHO,
    L_PER_DX,
    L_CFL_DX,
    L_FRICTION,
    L_VALVE_RATE,
    L_PACEMAKER_RATE, /* of the fastest part of the action potential */
    L_SHEAR_FACTOR,   /* -mu (gamma + 2) / r0 */
    L_DIAMETER0,
    L_AREA0,
    L_VOLUME0,
    L_QUIET2, /* below this squared amplitude the potential cannot stir the wall */
    /* Pacemaker */
    L_V,
    L_W = L_V + 2,
    L_STIMULUS = L_W + 2,
    L_S = L_STIMULUS + 2,
    L_SCALE = L_S + 2,
    L_EXPONENT,
    L_RATE,
    /* Derived from the cells after every step */
    L_K,
    L_STABLE_STEP,
    L_END_PRESSURE,
    L_END_AREA = L_END_PRESSURE + 2, /* at a cannula */
    L_MEAN_AREA = L_END_AREA + 2,
    L_MEAN_SHEAR,
    L_FASTEST_SPEED,
    L_FASTEST_WAVE,
    L_CENTRE_AREA,
    L_CENTRE_PRESSURE,
    L_CENTRE_FLOW,
    L_CENTRE_VELOCITY,
    L_CENTRE_SHEAR,
    L_INFLOW, /* volume at the start, plus all that came in through the ends of the vessel */
    L_FAULT = L_INFLOW + 2,
    L_FAULT_CELL,
    /* The flow when it was last checked for drift */
    L_MARK_AREA,
    L_MARK_SHEAR,
    L_MARK_SPEED,
    L_NAPS, /* in this cycle */
    /* The cycle under way */
    L_ARMED,
    L_ONSETS,
    L_OVERSHOOT, /* how long before the end of its step the last onset fell */
    L_ONSET_PRESSURE,
    L_ONSET_STATE,
    L_AREA_MAX = L_ONSET_STATE + ONSET_FIELDS,
    L_AREA_MIN,
    L_VOLUME_MAX,
    L_VOLUME_MIN,
    L_PRESSURE_MAX,
    L_SPEED_MAX,
    L_SUMS,
    L_SUMS_BEFORE = L_SUMS + SUM_FIELDS, /* from the start to the first onset */
    /* Complete cycles */
    L_REPEATED = L_SUMS_BEFORE + SUM_FIELDS,
    L_UNSEEN, /* a cycle ended in this launch */
    L_LAST_START,
    L_LAST,
    L_MEAN = L_LAST + INDEX_COUNT,    /* over all cycles but the first */
    L_ANCHOR = L_MEAN + INDEX_COUNT,  /* the first of the latest cycles that are alike */
    L_ALIKE = L_ANCHOR + INDEX_COUNT, /* how many those are */
    LYMPHANGION_FIELDS
};

enum {
    V_LAW, /* the struct valve */
    V_AREA0 = V_LAW + VALVE_LAW_FIELDS,
    V_TO_UPSTREAM, /* the valve's A0 over its neighbour's */
    V_TO_DOWNSTREAM,
    V_FLOW,
    V_OPENING,
    VALVE_FIELDS
};

/* Imposed pressures: inlet, outlet, then the external pressure of each lymphangion. Each holds the
 * straight piece of its waveform that it is on. */
enum { IMPOSED_INLET, IMPOSED_OUTLET, IMPOSED_EXTERNAL };
enum { P_NOW, P_START, P_VALUE, P_SLOPE, P_UNTIL, P_NEXT_POINT, P_END_POINT, IMPOSED_FIELDS };

/* Each lymphangion has one row of cells for each of these. The last three are a tube_point's. */
enum { C_AREA, C_AREA_CARRY, C_FLOW, C_PER_AREA, C_C2, C_THRUST, CELL_FIELDS };

/* Working rows within a step: the flux by face, and the velocity at the half step by cell. */
enum { F_MASS, F_MOMENTUM, F_VELOCITY, FACE_FIELDS };
enum { PART_AREA, PART_SHEAR, PART_SPEED, PART_C2, PART_LEAST_AREA, PART_FIELDS };

/* An odd row length keeps rows from sharing cache sets and local memory banks. */
#define ROW_LENGTH(cells) (((cells) + 1) | 1)
#define LYMPHANGIONS_AT MEMBER_FIELDS
#define VALVES_AT(n) (LYMPHANGIONS_AT + (n)*LYMPHANGION_FIELDS)
#define IMPOSED_AT(n) (VALVES_AT(n) + ((n) + 1) * VALVE_FIELDS)
#define CELLS_AT(n) (IMPOSED_AT(n) + ((n) + 2) * IMPOSED_FIELDS)
#define RECORD_LENGTH(n, cells) (CELLS_AT(n) + (n)*CELL_FIELDS * ROW_LENGTH(cells))
/* The working memory ends with each valve's opening before the step. */
#define WORK_LENGTH(n, subteams, parts, cells)                                                     \
    ((subteams) * (FACE_FIELDS * ROW_LENGTH(cells) + PART_FIELDS * (parts)) + (n) + 1)

/* A trace row: the time as a compensated sum, then each series by lymphangion, each valve series by
 * valve and, on request, each field by lymphangion and cell. The fields are the first series. */
enum {
    TRACE_PRESSURE,
    TRACE_DIAMETER,
    TRACE_FLOW,
    TRACE_VELOCITY,
    TRACE_WSS,
    TRACE_MODULUS,
    TRACE_V,
    TRACE_W,
    TRACE_STIMULUS,
    TRACE_S,
    TRACE_VOLUME,
    TRACE_SERIES,
    TRACE_FIELD_SERIES = TRACE_MODULUS
};
enum { TRACE_VALVE_STATE, TRACE_VALVE_FLOW, TRACE_VALVE_SERIES };
#define TRACE_VALVES_AT(n) ((n)*TRACE_SERIES)
#define TRACE_FIELDS_AT(n) (TRACE_VALVES_AT(n) + ((n) + 1) * TRACE_VALVE_SERIES)

/* What each launch reports of every slot. */
enum { REPORT_PHASE, REPORT_PROGRESS, REPORT_EPOCHS, REPORT_STEPS, REPORT_FIELDS };

#endif
