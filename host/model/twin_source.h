/* Compiles the kernels as the function TWIN_EPOCH of twin.h, for the scheme that is defined. */
#include "model/twin.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static _Thread_local twin_shape shape;
static _Thread_local int epoch_length; /* a plain name, since it is met in an #if */

#define LYMPHANGIONS shape.lymphangions
#define VALVES shape.valves
#define CELLS shape.cells
#define INLET shape.inlet
#define OUTLET shape.outlet
#define LIMITER shape.limiter
#define WAVEFORMS shape.has_waveforms
#define SINES shape.has_sines
#define PIPETTES shape.has_pipettes
#define WINDOWS shape.windows
#define NAPS shape.naps
#define SCHEME_WORK shape.scheme_work
#define EPOCH epoch_length
#define GAPS shape.has_gaps
#define TAPER shape.has_taper
#define WAVES shape.has_waves
#define SOURCES shape.sources
#define ENDS shape.ends
#define VERTICES shape.vertices
#define PIVOTS shape.pivots
#define BONDS shape.bonds
#define COLUMNS 1
#define SUBTEAMS 1
#define PARTS 1
#define IN_LOCAL_MEMORY 0
#define WORK_IN_REGISTERS 0
#define TRANSFER_GROUP 1

#define __kernel static inline
#define __constant static const
#define __global
#define __local
#define reqd_work_group_size(...)
#define get_group_id(axis) 0
#define get_local_id(axis) 0
#define barrier(fences) (void)0

/* What OpenCL C leaves unsaid, or a layout unused. */
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#include "kernel_source.cl"

int TWIN_EPOCH(const twin_shape *vessel, double *record, double *work, const double *waveforms)
{
    double report[REPORT_FIELDS];
    shape = *vessel;
    epoch_length = vessel->epoch;
    advance(record, work, waveforms, shape.graph, NULL, report, 0, 0, 0, 0, 1, 0, EPOCH);
    return report[REPORT_EPOCHS] > 0;
}
