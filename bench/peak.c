#include "bench.h"

#include <math.h>

extern const unsigned char peak_source[];

enum { FMAS_PER_ROUND = 48 };

static double time_launch(peak *p)
{
    must(opencl_check(clSetKernelArg(p->kernel, 1, sizeof p->rounds, &p->rounds),
                      "set an argument"));
    double began = seconds_now();
    must(opencl_check(
        clEnqueueNDRangeKernel(p->queue, p->kernel, 1, NULL, &p->items, &p->group, 0, NULL, NULL),
        "start a kernel"));
    must(opencl_check(clFinish(p->queue), "run a kernel"));
    return seconds_now() - began;
}

void peak_open(peak *p, const device *d, bool fp64, double seconds)
{
    size_t width = d->is_gpu || d->width[fp64] == 0 ? 1 : d->width[fp64];
    size_t group = d->is_gpu ? (size_t)fmin(256, (double)d->largest_group) : 1;
    *p = (peak){.items = group * d->units * 32, .group = group, .width = width, .rounds = 64};
    char options[64];
    format_text(options, sizeof options, "-cl-std=CL1.2 -w -DFP64=%d -DWIDTH=%zu", fp64, width);
    cl_int status;
    const char *source = (const char *)peak_source;
    const cl_context_properties properties[] = {CL_CONTEXT_PLATFORM,
                                                (cl_context_properties)d->platform_id, 0};
    p->context = clCreateContext(properties, 1, &d->id, NULL, NULL, &status);
    must(opencl_check(status, "open the device"));
    p->queue = clCreateCommandQueue(p->context, d->id, 0, &status);
    must(opencl_check(status, "make a queue"));
    p->program = clCreateProgramWithSource(p->context, 1, &source, NULL, &status);
    must(opencl_check(status ? status : clBuildProgram(p->program, 1, &d->id, options, NULL, NULL),
                      "build the FMA kernel"));
    p->kernel = clCreateKernel(p->program, "peak", &status);
    must(opencl_check(status, "make a kernel"));
    p->out = clCreateBuffer(p->context, CL_MEM_WRITE_ONLY, p->items * width * sizeof(double), NULL,
                            &status);
    must(opencl_check(status ? status : clSetKernelArg(p->kernel, 0, sizeof(cl_mem), &p->out),
                      "allocate memory"));
    status = fp64 ? clSetKernelArg(p->kernel, 2, sizeof(double), &(double){0.99})
                  : clSetKernelArg(p->kernel, 2, sizeof(float), &(float){0.99F});
    must(opencl_check(status, "set an argument"));
    time_launch(p);
    while (time_launch(p) < seconds && p->rounds < 1 << 28)
        p->rounds *= 2;
}

/* The mean over the turns counts, not the best one, since the solver is timed the same way. */
void peak_turn(peak *p)
{
    p->seconds += time_launch(p);
    p->fmas += (double)p->rounds * FMAS_PER_ROUND * (double)(p->items * p->width);
}

double peak_close(peak *p)
{
    must(opencl_check(clReleaseMemObject(p->out) | clReleaseKernel(p->kernel) |
                          clReleaseProgram(p->program) | clReleaseCommandQueue(p->queue) |
                          clReleaseContext(p->context),
                      "let go of the device"));
    return p->fmas / p->seconds;
}
