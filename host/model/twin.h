/* The kernels' twin: their source, compiled for the host in double precision with one work-item. It
 * takes the vessel's structure at run time, and so can check any binary that a driver builds. */
#ifndef LYMPHCL_MODEL_TWIN_H
#define LYMPHCL_MODEL_TWIN_H

typedef struct {
    int lymphangions, valves, cells, inlet, outlet, limiter;
    int has_waveforms, has_sines, has_pipettes, windows, naps, epoch, scheme_work;
    int has_gaps, has_taper, has_waves, sources, ends, vertices, pivots, bonds;
    const int *graph;
} twin_shape;

/* Each advances a record by one epoch, and returns whether it flowed. */
int slic_twin_epoch(const twin_shape *vessel, double *record, double *work,
                    const double *waveforms);
int implicit_twin_epoch(const twin_shape *vessel, double *record, double *work,
                        const double *waveforms);

#endif
