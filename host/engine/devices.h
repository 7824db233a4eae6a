/* The machine's OpenCL devices, and the choice among them. */
#ifndef LYMPHCL_ENGINE_DEVICES_H
#define LYMPHCL_ENGINE_DEVICES_H

#include "base/buffer.h"
#include "engine/opencl.h"

typedef struct {
    cl_platform_id platform_id;
    cl_device_id id;
    size_t number;
    char name[256], platform[256], driver[256];
    bool is_gpu, is_integrated, has_fp64;
    cl_uint vendor, units, megahertz, width[2]; /* native vector widths, by `fp64` */
    size_t largest_group;
    cl_ulong memory, largest_buffer, local_memory;
} device;

/* Appends every usable device, and fails with advice if there is none. */
lymphcl_code devices_find(buffer *all);
/* fp32 cell updates a second, guessed from the specification. It only ranks and estimates. */
double device_nominal_rate(const device *d);

/* Appends the devices that `request` names: "" for the best, "all", or numbers with commas. The
 * ranks of a node deal them out among themselves; with "", each takes one. */
lymphcl_code devices_choose(const buffer *all, const char *request, bool fp64, int node_rank,
                            int node_ranks, buffer *chosen);

#endif
