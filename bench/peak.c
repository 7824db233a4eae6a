#include "bench.h"

#include <math.h>

extern const unsigned char peak_source[];

enum { FMAS_PER_ROUND = 48 };

static double time_launch(cl_command_queue queue, cl_kernel kernel, size_t items, size_t group,
                          cl_int rounds)
{
    must(opencl_check(clSetKernelArg(kernel, 1, sizeof rounds, &rounds), "set an argument"));
    double began = seconds_now();
    must(opencl_check(clEnqueueNDRangeKernel(queue, kernel, 1, NULL, &items, &group, 0, NULL, NULL),
                      "start a kernel"));
    must(opencl_check(clFinish(queue), "run a kernel"));
    return seconds_now() - began;
}

/* The mean over half a second, not the best launch, since the solver is timed the same way. */
static double sustained_rate(cl_command_queue queue, cl_kernel kernel, size_t items, size_t group)
{
    cl_int rounds = 64;
    time_launch(queue, kernel, items, group, rounds);
    while (time_launch(queue, kernel, items, group, rounds) < 0.04 && rounds < 1 << 28)
        rounds *= 2;
    double seconds = 0, launches = 0;
    for (; seconds < 0.5; launches++)
        seconds += time_launch(queue, kernel, items, group, rounds);
    return launches * rounds * FMAS_PER_ROUND * (double)items / seconds;
}

double fma_peak(const device *d, bool fp64)
{
    size_t width = d->is_gpu || d->width[fp64] == 0 ? 1 : d->width[fp64];
    size_t group = d->is_gpu ? (size_t)fmin(256, (double)d->largest_group) : 1,
           items = group * d->units * 32;
    char options[64];
    format_text(options, sizeof options, "-cl-std=CL1.2 -w -DFP64=%d -DWIDTH=%zu", fp64, width);
    cl_int status;
    const char *source = (const char *)peak_source;
    cl_context context = clCreateContext(NULL, 1, &d->id, NULL, NULL, &status);
    must(opencl_check(status, "open the device"));
    cl_command_queue queue = clCreateCommandQueue(context, d->id, 0, &status);
    must(opencl_check(status, "make a queue"));
    cl_program program = clCreateProgramWithSource(context, 1, &source, NULL, &status);
    must(opencl_check(status ? status : clBuildProgram(program, 1, &d->id, options, NULL, NULL),
                      "build the FMA kernel"));
    cl_kernel kernel = clCreateKernel(program, "peak", &status);
    must(opencl_check(status, "make a kernel"));
    cl_mem out =
        clCreateBuffer(context, CL_MEM_WRITE_ONLY, items * width * sizeof(double), NULL, &status);
    must(opencl_check(status ? status : clSetKernelArg(kernel, 0, sizeof(cl_mem), &out),
                      "allocate memory"));
    status = fp64 ? clSetKernelArg(kernel, 2, sizeof(double), &(double){0.99})
                  : clSetKernelArg(kernel, 2, sizeof(float), &(float){0.99F});
    must(opencl_check(status, "set an argument"));
    double rate = sustained_rate(queue, kernel, items, group) * (double)width;
    must(opencl_check(clReleaseMemObject(out) | clReleaseKernel(kernel) |
                          clReleaseProgram(program) | clReleaseCommandQueue(queue) |
                          clReleaseContext(context),
                      "let go of the device"));
    return rate;
}
