#include "engine/pool.h"

#include "engine/program.h"
#include "model/member.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TRACE_BYTES 32e6

static lymphcl_code write_buffer(pool *p, cl_mem memory, size_t size, const void *bytes)
{
    return opencl_check(
        clEnqueueWriteBuffer(p->queue, memory, CL_TRUE, 0, size, bytes, 0, NULL, NULL),
        "write to the device");
}

/* Written, not filled: simulators do not see a fill as initialising. */
static lymphcl_code zeroed_buffer(pool *p, size_t bytes, cl_mem *memory)
{
    cl_int status;
    bytes = bytes ? bytes : sizeof(cl_double);
    *memory = clCreateBuffer(p->context, CL_MEM_READ_WRITE, bytes, NULL, &status);
    TRY(opencl_check(status, "allocate memory"));
    void *zeros = calloc(1, bytes);
    lymphcl_code code = zeros ? write_buffer(p, *memory, bytes, zeros) : out_of_memory();
    free(zeros);
    return code;
}

static lymphcl_code read_buffer(pool *p, cl_mem memory, size_t offset, size_t size, buffer *bytes)
{
    buffer_truncate(bytes, 0);
    if (!buffer_grow(bytes, size))
        return out_of_memory();
    return opencl_check(
        clEnqueueReadBuffer(p->queue, memory, CL_TRUE, offset, size, bytes->data, 0, NULL, NULL),
        "read from the device");
}

static lymphcl_code upload_waveforms(pool *p, const spec *s)
{
    buffer pairs = {0}, scalars = {0};
    member_waveforms(s, &pairs);
    size_t count = ITEM_COUNT(pairs, double);
    lymphcl_code code = !pairs.failed && buffer_grow(&scalars, count * p->plan.scalar_size)
                            ? zeroed_buffer(p, scalars.size, &p->waveforms)
                            : out_of_memory();
    if (code == LYMPHCL_OK && count > 0) {
        to_scalars(p->plan.scalar_size, ITEMS(pairs, double), count, scalars.data);
        code = write_buffer(p, p->waveforms, scalars.size, scalars.data);
    }
    buffer_free(&pairs);
    buffer_free(&scalars);
    return code;
}

/* A buffer must hold at least two epochs, which may each write a row a step. */
static void size_traces(pool *p, const spec *s)
{
    double traced = fmin((double)spec_traced_count(s), (double)p->plan.capacity),
           fewest = 2 * p->plan.epoch + 4;
    if (traced == 0)
        return;
    p->trace_width = 2 + spec_trace_width(s);
    double rows = TRACE_BYTES / (double)(p->trace_width * p->plan.scalar_size);
    p->trace_buffers = (size_t)fmax(1, fmin(traced, rows / fewest));
    p->trace_rows = (size_t)fmax(fewest, fmin(4096, rows / (double)p->trace_buffers));
}

static lymphcl_code make_buffers(pool *p, const spec *s)
{
    const plan *l = &p->plan;
    size_t slots = l->groups * l->group_members;
    size_t work = l->in_local_memory ? 0 : plan_work_length(l, s);
    size_traces(p, s);
    TRY(zeroed_buffer(p, slots * p->record_bytes, &p->records));
    TRY(zeroed_buffer(p, slots * work * l->scalar_size, &p->work));
    TRY(zeroed_buffer(p, p->trace_buffers * p->trace_rows * p->trace_width * l->scalar_size,
                      &p->traces));
    TRY(zeroed_buffer(p, slots * REPORT_FIELDS * l->scalar_size, &p->report));
    TRY(zeroed_buffer(p, l->capacity * p->record_bytes, &p->plain));
    TRY(zeroed_buffer(p, l->capacity * sizeof(cl_int), &p->slots));
    if (!buffer_grow(&p->last_report, slots * REPORT_FIELDS * l->scalar_size))
        return out_of_memory();
    return upload_waveforms(p, s);
}

static lymphcl_code make_kernel(pool *p, const char *name, cl_uint count, const cl_mem *buffers,
                                cl_kernel *kernel)
{
    cl_int status;
    *kernel = clCreateKernel(p->program, name, &status);
    TRY(opencl_check(status, "make a kernel"));
    for (cl_uint i = 0; i < count; i++)
        TRY(opencl_check(clSetKernelArg(*kernel, i, sizeof(cl_mem), &buffers[i]),
                         "set a kernel's argument"));
    return LYMPHCL_OK;
}

/* Makes the kernels, and runs each on an empty slot. */
static lymphcl_code warm_up(void *user)
{
    pool *p = user;
    TRY(make_kernel(p, "advance", 5,
                    (cl_mem[]){p->records, p->work, p->waveforms, p->traces, p->report},
                    &p->advance));
    TRY(make_kernel(p, "transfer", 3, (cl_mem[]){p->records, p->plain, p->slots}, &p->transfer));
    TRY(pool_move(p, 1, &(int){0}, &(int){0}));
    TRY(pool_launch(p, 1, 0));
    return pool_wait(p);
}

lymphcl_code pool_open(pool *p, const device *d, const spec *s, const plan *layout)
{
    *p = (pool){.plan = *layout, .record_bytes = record_length(s) * layout->scalar_size};
    cl_int status;
    cl_context_properties properties[] = {CL_CONTEXT_PLATFORM,
                                          (cl_context_properties)d->platform_id, 0};
    p->context = clCreateContext(properties, 1, &d->id, NULL, NULL, &status);
    TRY(opencl_check(status, "open the device"));
    p->queue = clCreateCommandQueue(p->context, d->id, 0, &status);
    TRY(opencl_check(status, "make a queue"));
    TRY(make_buffers(p, s));
    buffer options = {0};
    plan_build_options(layout, s, &options);
    lymphcl_code code = options.failed
                            ? out_of_memory()
                            : program_build(p->context, d, options.data, &p->program, warm_up, p);
    buffer_free(&options);
    return code;
}

/* Nothing can be done about a release that fails, and the work is safe by then. */
void pool_close(pool *p)
{
    if (p->queue)
        (void)clFinish(p->queue);
    const cl_mem buffers[] = {p->records, p->work,  p->waveforms, p->traces,
                              p->report,  p->plain, p->slots};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        if (buffers[i])
            (void)clReleaseMemObject(buffers[i]);
    if (p->advance)
        (void)clReleaseKernel(p->advance);
    if (p->transfer)
        (void)clReleaseKernel(p->transfer);
    if (p->program)
        (void)clReleaseProgram(p->program);
    if (p->queue)
        (void)clReleaseCommandQueue(p->queue);
    if (p->context)
        (void)clReleaseContext(p->context);
    buffer_free(&p->last_report);
}

/* Sets the kernel's last arguments, which are all ints, and starts it. */
static lymphcl_code start(pool *p, cl_kernel kernel, cl_uint first, cl_uint count,
                          const cl_int *values, size_t groups, size_t group_size)
{
    for (cl_uint i = 0; i < count; i++)
        TRY(opencl_check(clSetKernelArg(kernel, first + i, sizeof *values, &values[i]),
                         "set a kernel's argument"));
    size_t items = groups * group_size;
    return opencl_check(
        clEnqueueNDRangeKernel(p->queue, kernel, 1, NULL, &items, &group_size, 0, NULL, NULL),
        "start a kernel");
}

static lymphcl_code transfer(pool *p, size_t count, const int *slots, bool inward, bool vacate)
{
    TRY(write_buffer(p, p->slots, count * sizeof *slots, slots));
    return start(p, p->transfer, 3, 2, (cl_int[]){inward, vacate}, count,
                 (size_t)p->plan.transfer_group);
}

lymphcl_code pool_put(pool *p, size_t count, const int *slots, const void *records)
{
    if (count == 0)
        return LYMPHCL_OK;
    TRY(write_buffer(p, p->plain, count * p->record_bytes, records));
    return transfer(p, count, slots, true, false);
}

lymphcl_code pool_get(pool *p, size_t count, const int *slots, bool vacate, buffer *records)
{
    if (count == 0)
        return LYMPHCL_OK;
    TRY(transfer(p, count, slots, false, vacate));
    return read_buffer(p, p->plain, 0, count * p->record_bytes, records);
}

lymphcl_code pool_move(pool *p, size_t count, const int *from, const int *to)
{
    if (count == 0)
        return LYMPHCL_OK;
    TRY(transfer(p, count, from, false, true));
    return transfer(p, count, to, true, false);
}

lymphcl_code pool_get_trace(pool *p, size_t trace_buffer, size_t rows, buffer *values)
{
    size_t row_bytes = p->trace_width * p->plan.scalar_size;
    if (rows > p->trace_rows)
        return machine_error(
            "the device wrote %zu trace rows into a buffer of %zu; try another --device", rows,
            p->trace_rows);
    return rows ? read_buffer(p, p->traces, trace_buffer * p->trace_rows * row_bytes,
                              rows * row_bytes, values)
                : LYMPHCL_OK;
}

lymphcl_code pool_launch(pool *p, size_t groups, int epochs)
{
    const plan *l = &p->plan;
    TRY(start(p, p->advance, 5, 3,
              (cl_int[]){(cl_int)p->trace_rows, (cl_int)p->trace_width, epochs}, groups,
              (size_t)l->columns * (size_t)l->subteams * (size_t)l->parts));
    p->launched = groups * l->group_members;
    return opencl_check(clFlush(p->queue), "start a kernel");
}

/* The read blocks, because in Mesa 22.3 clFinish() does not wait for what was flushed. */
lymphcl_code pool_wait(pool *p)
{
    TRY(opencl_check(clFinish(p->queue), "run the kernel"));
    return read_buffer(p, p->report, 0, p->launched * REPORT_FIELDS * p->plan.scalar_size,
                       &p->last_report);
}

double pool_reported(const pool *p, size_t slot, int field)
{
    size_t width = (size_t)p->plan.width,
           at = (slot / width * REPORT_FIELDS + (size_t)field) * width + slot % width;
    double value;
    from_scalars(p->plan.scalar_size, p->last_report.data + at * p->plan.scalar_size, 1, &value);
    return value;
}
