/* What the parts of result_write() share. */
#ifndef LYMPHCL_STORE_ASSEMBLY_H
#define LYMPHCL_STORE_ASSEMBLY_H

#include "model/outcome.h"
#include "store/h5.h"
#include "store/journal.h"

typedef struct {
    uint64_t member, offset;
} frame_place;

typedef struct {
    h5_writer file;
    const spec *spec;
    const journal *journal;
    /* From the journal */
    uint64_t *outcome_offsets; /* by member; 0 for none */
    size_t finished, samples, cycles, device_count;
    buffer trace_frames; /* frame_place */
    buffer devices;      /* their frames */
    effort effort;
    /* In the file */
    h5_axis member, lymphangion;
    hid_t provenance, index_sets[INDEX_COUNT];
} assembly;

void write_members(assembly *a);
void write_traces(assembly *a);
void write_sensitivity(assembly *a);

#endif
