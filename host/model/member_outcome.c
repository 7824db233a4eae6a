#include "model/member.h"

#include "model/outputs.h"

#include <math.h>

void outcome_blank(const spec *s, lymphcl_status status, outcome *out)
{
    *out = (outcome){(int32_t)status, FAULT_NONE, -1, -1, 0, NAN, NAN};
    for (int l = 0; l < s->lymphangions; l++) {
        out->lymphangions[l].cycles = 0;
        for (int k = 0; k < INDEX_COUNT; k++)
            out->lymphangions[l].values[k] = NAN;
    }
}

uint64_t member_cell_updates(const spec *s, const double *record)
{
    uint64_t steps = (uint64_t)record[M_MEGASTEPS] * MEGASTEP + (uint64_t)record[M_STEPS];
    return steps * (uint64_t)s->lymphangions * (uint64_t)s->cells;
}

void member_indexes(const double *record, int l, int field, double *values)
{
    for (int k = 0; k < INDEX_COUNT; k++) {
        double si = record[lymphangion_at(l) + (size_t)(field + k)];
        values[k] = isnan(si) ? NAN : output_value(&indexes[k], si, record[M_DATUM]);
    }
}

/* The volume that the cells hold against that which came in, as a share of the first. */
static double volume_error(const spec *s, const double *record)
{
    const int row = ROW_LENGTH(s->cells);
    double held = 0, expected = 0;
    for (int l = 0; l < s->lymphangions; l++) {
        const double *f = record + lymphangion_at(l);
        const double *cells = record + cells_at(s, l);
        for (int i = 0; i < s->cells; i++)
            held +=
                f[L_VOLUME0] * (cells[C_AREA * row + i] + cells[C_AREA_CARRY * row + i]) / s->cells;
        expected += f[L_VOLUME0] * (f[L_INFLOW] + f[L_INFLOW + 1]);
    }
    return fabs(held - expected) / held;
}

/* The last guard: whatever went wrong unseen on the device must not pass as a number. */
static bool is_usable(const lymphangion_outcome *own)
{
    for (int k = 0; k < INDEX_COUNT; k++) {
        bool is_due = indexes[k].traits & NEEDS_NO_CYCLE ||
                      (own->cycles > 0 && !(indexes[k].traits & MAY_BE_NAN));
        if (is_due && !isfinite(own->values[k]))
            return false;
    }
    return true;
}

static lymphcl_status status_of(const spec *s, const double *record, double fewest_cycles)
{
    if (record[M_PHASE] == PHASE_PERIODIC)
        return LYMPHCL_PERIODIC;
    if (fewest_cycles < 2)
        return fewest_cycles < 1 ? LYMPHCL_NO_CYCLE : LYMPHCL_TRANSIENT;
    return s->stop == STOP_PERIODIC ? LYMPHCL_NOT_PERIODIC : LYMPHCL_COMPLETED;
}

static void flag(outcome *out, int cause, int l, double cell)
{
    if (out->cause != FAULT_NONE)
        return;
    out->cause = cause;
    out->failed_lymphangion = cause == FAULT_PARAMETERS ? -1 : l;
    out->failed_cell = (int32_t)cell;
}

void member_outcome(const spec *s, const double *record, outcome *out)
{
    outcome_blank(s, LYMPHCL_FAILED, out);
    out->cell_updates = member_cell_updates(s, record);
    out->end_time = record[M_TIME] + record[M_TIME + 1];
    double fewest = INFINITY;
    for (int l = 0; l < s->lymphangions; l++) {
        const double *f = record + lymphangion_at(l);
        out->lymphangions[l].cycles = fmax(f[L_ONSETS] - 1, 0);
        fewest = fmin(fewest, out->lymphangions[l].cycles);
        if (f[L_FAULT] != FAULT_NONE)
            flag(out, (int)f[L_FAULT], l, f[L_FAULT_CELL]);
    }
    bool periodic = record[M_PHASE] == PHASE_PERIODIC;
    for (int l = 0; l < s->lymphangions; l++) {
        lymphangion_outcome *own = &out->lymphangions[l];
        member_indexes(record, l, periodic || own->cycles < 2 ? L_LAST : L_MEAN, own->values);
        if (!is_usable(own) || !(periodic || out->end_time > s->t_end * (1 - 1e-4)))
            flag(out, FAULT_NOT_FINITE, l, -1);
    }
    if (out->cause == FAULT_NONE) {
        out->status = (int32_t)status_of(s, record, fewest);
        out->volume_error = volume_error(s, record);
        return;
    }
    for (int l = 0; l < s->lymphangions; l++)
        for (int k = 0; k < INDEX_COUNT; k++)
            out->lymphangions[l].values[k] = NAN;
}
