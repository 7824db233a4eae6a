/* The machine's OpenCL devices, and the choice among them. */
#ifndef LYMPHCL_ENGINE_DEVICES_H
#define LYMPHCL_ENGINE_DEVICES_H

#include "base/buffer.h"
#include "engine/opencl.h"

enum { VENDOR_AMD = 0x1002, VENDOR_NVIDIA = 0x10de, VENDOR_INTEL = 0x8086 };

typedef struct {
    cl_platform_id platform_id;
    cl_device_id id;
    size_t number;
    char name[256], platform[256], driver[256];
    bool is_gpu, is_integrated, has_fp64;
    bool is_makers;                      /* the driver is from the hardware's own maker */
    cl_uint vendor, megahertz, width[2]; /* native vector widths, by `fp64` */
    cl_uint units, lanes; /* a unit runs whole work-groups, with so many fp32 FMAs a cycle */
    cl_uint listed_units; /* as the driver counts them */
    double measured[2];   /* SLIC's cell updates a second, by `fp64`; 0 if they are unknown */
    size_t largest_group;
    cl_ulong memory, largest_buffer, local_memory;
} device;

/* Appends every usable device, and fails with advice if there is none. */
lymphcl_code devices_find(buffer *all);
/* fp32 cell updates a second, guessed from the specification. It only ranks and estimates. */
double device_nominal_rate(const device *d);
/* The work-groups that keep it busy. */
size_t device_filling(const device *d);

#endif
