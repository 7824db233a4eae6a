/* Preloaded into lymphcl, this shows PoCL's devices as the cards that STAND_IN lists, each on a
 * platform of its own. A card's name may be followed by a colon and its flaw. At exit, it writes
 * the number of launches and of blocking reads to STAND_IN_COUNTS. */
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl_ext.h>

#include <dlfcn.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#pragma GCC visibility push(default)

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))
enum { MOST_CARDS = 8, EUS_PER_SUB_SLICE = 0x4254 };

typedef struct {
    const char *name, *platform;
    cl_uint vendor, units, megahertz; /* a vendor of 0 leaves the CPU as it is */
    cl_bool is_integrated;
    cl_uint queries[2][2]; /* the vendor's own, and their answers */
} model;

#define NVIDIA(major, minor)                                                                       \
    {                                                                                              \
        {CL_DEVICE_COMPUTE_CAPABILITY_MAJOR_NV, major},                                            \
        {                                                                                          \
            CL_DEVICE_COMPUTE_CAPABILITY_MINOR_NV, minor                                           \
        }                                                                                          \
    }
static const model models[] = {
    {"cpu", "Portable Computing Language", 0, 0, 0, true, {{0}}},
    {"rtx4090", "NVIDIA CUDA", 0x10de, 128, 2520, false, NVIDIA(8, 9)},
    {"rtx3070", "NVIDIA CUDA", 0x10de, 46, 1725, false, NVIDIA(8, 6)},
    {"rtx2080ti", "NVIDIA CUDA", 0x10de, 68, 1545, false, NVIDIA(7, 5)},
    {"a750", "Intel(R) OpenCL Graphics", 0x8086, 448, 2400, false, {{EUS_PER_SUB_SLICE, 16}}},
    {"uhd770", "Intel(R) OpenCL Graphics", 0x8086, 32, 1550, true, {{EUS_PER_SUB_SLICE, 16}}},
    {"rocm",
     "AMD Accelerated Parallel Processing",
     0x1002,
     40,
     2250,
     false,
     {{CL_DEVICE_SIMD_PER_COMPUTE_UNIT_AMD, 4}, {CL_DEVICE_SIMD_WIDTH_AMD, 32}}},
    {"clover", "Clover", 0x1002, 80, 2660, false, {{0}}},
    {"boastful", "NVIDIA CUDA", 0x10de, 1, 250000, false, NVIDIA(8, 6)},
    {"tiny", "NVIDIA CUDA", 0x10de, 1, 1000, false, NVIDIA(8, 6)}};

typedef struct {
    const model *model;
    char flaw[32];
    cl_device_id device;
} card;

static card cards[MOST_CARDS];
static cl_uint card_count;
static cl_platform_id real_platform;
static atomic_long launches, reads;

static bool has_flaw(const card *c, const char *flaw)
{
    return c && strcmp(c->flaw, flaw) == 0;
}

static card *card_of(cl_device_id device)
{
    for (card *c = cards; c < cards + card_count; c++)
        if (c->device == device)
            return c;
    return NULL;
}

static void read_cards(void)
{
    char list[256];
    cl_device_id devices[MOST_CARDS] = {0};
    const char *given = getenv("STAND_IN");
    snprintf(list, sizeof list, "%s", given ? given : "cpu");
    if (REAL(clGetPlatformIDs)(1, &real_platform, NULL) != CL_SUCCESS ||
        REAL(clGetDeviceIDs)(real_platform, CL_DEVICE_TYPE_ALL, MOST_CARDS, devices, NULL) !=
            CL_SUCCESS)
        abort();
    for (char *rest = list, *flaw; (flaw = strsep(&rest, " ")) && card_count < MOST_CARDS;) {
        const char *name = strsep(&flaw, ":");
        card *c = &cards[card_count];
        for (size_t i = 0; i < sizeof models / sizeof *models; i++)
            c->model = strcmp(models[i].name, name) == 0 ? &models[i] : c->model;
        snprintf(c->flaw, sizeof c->flaw, "%s", flaw ? flaw : "");
        c->device = devices[card_count++];
        if (!c->model || !c->device)
            abort();
    }
}

cl_int clGetPlatformIDs(cl_uint room, cl_platform_id *platforms, cl_uint *count)
{
    if (card_count == 0)
        read_cards();
    for (cl_uint i = 0; i < room && i < card_count; i++)
        platforms[i] = (cl_platform_id)(void *)&cards[i];
    *count = card_count;
    return CL_SUCCESS;
}

cl_int clGetDeviceIDs(cl_platform_id platform, cl_device_type type, cl_uint room,
                      cl_device_id *devices, cl_uint *count)
{
    (void)type;
    (void)room;
    devices[0] = ((card *)(void *)platform)->device;
    *count = 1;
    return CL_SUCCESS;
}

static cl_int answer(const void *value, size_t size, size_t room, void *to)
{
    if (size <= room)
        memcpy(to, value, size);
    return size <= room ? CL_SUCCESS : CL_INVALID_VALUE;
}

#define ANSWER(type, value) answer(&(type){value}, sizeof(type), room, to)

cl_int clGetPlatformInfo(cl_platform_id platform, cl_platform_info what, size_t room, void *to,
                         size_t *size)
{
    const char *name = ((card *)(void *)platform)->model->platform;
    return what == CL_PLATFORM_NAME ? answer(name, strlen(name) + 1, room, to)
                                    : REAL(clGetPlatformInfo)(real_platform, what, room, to, size);
}

static cl_int describe_gpu(const card *c, cl_device_info what, size_t room, void *to, size_t *size)
{
    const model *m = c->model;
    for (int k = 0; k < 2; k++)
        if (m->queries[k][0] == what)
            return ANSWER(cl_uint, m->queries[k][1]);
    switch (what) {
    case CL_DEVICE_NAME:
        return answer(m->name, strlen(m->name) + 1, room, to);
    case CL_DEVICE_TYPE:
        return ANSWER(cl_device_type, CL_DEVICE_TYPE_GPU);
    case CL_DEVICE_VENDOR_ID:
        return ANSWER(cl_uint, m->vendor);
    case CL_DEVICE_MAX_COMPUTE_UNITS:
        return ANSWER(cl_uint, m->units);
    case CL_DEVICE_MAX_CLOCK_FREQUENCY:
        return ANSWER(cl_uint, m->megahertz);
    case CL_DEVICE_HOST_UNIFIED_MEMORY:
        return ANSWER(cl_bool, m->is_integrated);
    case CL_DEVICE_LOCAL_MEM_SIZE:
        return ANSWER(cl_ulong, 48 << 10);
    default:
        return REAL(clGetDeviceInfo)(c->device, what, room, to, size);
    }
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t room, void *to,
                       size_t *size)
{
    const card *c = card_of(device);
    if (what == CL_DEVICE_DOUBLE_FP_CONFIG && has_flaw(c, "no-fp64"))
        return ANSWER(cl_device_fp_config, 0);
    if (what == CL_DEVICE_MAX_WORK_GROUP_SIZE && has_flaw(c, "small-groups"))
        return ANSWER(size_t, 2);
    if (what == CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT && has_flaw(c, "no-vectors"))
        return ANSWER(cl_uint, 1);
    if (what == CL_DEVICE_MAX_CLOCK_FREQUENCY && has_flaw(c, "sluggish"))
        return ANSWER(cl_uint, 1);
    if (what == CL_DRIVER_VERSION && has_flaw(c, "updated"))
        return answer("999", 4, room, to);
    return c && c->model->vendor ? describe_gpu(c, what, room, to, size)
                                 : REAL(clGetDeviceInfo)(device, what, room, to, size);
}

cl_context clCreateContext(const cl_context_properties *properties, cl_uint count,
                           const cl_device_id *devices,
                           void(CL_CALLBACK *notify)(const char *, const void *, size_t, void *),
                           void *user, cl_int *status)
{
    (void)properties;
    return REAL(clCreateContext)(NULL, count, devices, notify, user, status);
}

/* A flaw that begins with -D miscompiles, since a second -D takes the place of the first. PoCL 3.1
 * aborts if one device gives out a binary that another is running, so each card has its own. */
cl_int clBuildProgram(cl_program program, cl_uint count, const cl_device_id *devices,
                      const char *options, void(CL_CALLBACK *notify)(cl_program, void *),
                      void *user)
{
    const card *c = card_of(devices[0]);
    char changed[2048];
    if (has_flaw(c, "crash") && signal(SIGSEGV, SIG_DFL) != SIG_ERR)
        raise(SIGSEGV);
    const char *extra = c && c->flaw[0] == '-' ? c->flaw
                        : has_flaw(c, "bad-vectors") && !strstr(options, "-DWIDTH=1 ")
                            ? "-DTUBE_2Z=36"
                            : "";
    snprintf(changed, sizeof changed, "%s -DCARD=%d %s", options, c ? (int)(c - cards) : 0, extra);
    return has_flaw(c, "no-build")
               ? CL_BUILD_PROGRAM_FAILURE
               : REAL(clBuildProgram)(program, count, devices, changed, notify, user);
}

static _Thread_local double launched_at; /* 0 once it has been waited for */

static double microseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e6 * (double)now.tv_sec + 1e-3 * (double)now.tv_nsec;
}

/* Only the launches that advance members are timed. */
cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint axes,
                              const size_t *offset, const size_t *items, const size_t *group,
                              cl_uint waits, const cl_event *events, cl_event *event)
{
    launches += event != NULL;
    if (event)
        launched_at = microseconds_now();
    return REAL(clEnqueueNDRangeKernel)(queue, kernel, axes, offset, items, group, waits, events,
                                        event);
}

cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem memory, cl_bool blocks, size_t offset,
                           size_t size, void *to, cl_uint waits, const cl_event *events,
                           cl_event *event)
{
    reads += blocks;
    return REAL(clEnqueueReadBuffer)(queue, memory, blocks, offset, size, to, waits, events, event);
}

/* On a "sluggish" first card every launch takes 70 ms, by its own clock and by the wall's. On a
 * "slow" one it takes 20 times as long by the wall's, unless it had a kernel to compile. */
enum { SLUGGISH_MICROSECONDS = 70000, SLOWDOWN = 20, COMPILING_MICROSECONDS = 300000 };

cl_int clFinish(cl_command_queue queue)
{
    if (has_flaw(cards, "sluggish"))
        usleep(SLUGGISH_MICROSECONDS);
    const cl_int status = REAL(clFinish)(queue);
    const double taken = microseconds_now() - launched_at;
    if (has_flaw(cards, "slow") && taken < COMPILING_MICROSECONDS)
        usleep((useconds_t)((SLOWDOWN - 1) * taken));
    launched_at = 0;
    return status;
}

cl_int clGetEventProfilingInfo(cl_event event, cl_profiling_info what, size_t room, void *to,
                               size_t *size)
{
    if (has_flaw(cards, "sluggish"))
        return ANSWER(cl_ulong,
                      what == CL_PROFILING_COMMAND_END ? 1000UL * SLUGGISH_MICROSECONDS : 0);
    return REAL(clGetEventProfilingInfo)(event, what, room, to, size);
}

__attribute__((destructor)) static void write_counts(void)
{
    const char *path = getenv("STAND_IN_COUNTS");
    FILE *out = path ? fopen(path, "w") : NULL;
    if (out) {
        fprintf(out, "%ld %ld\n", (long)launches, (long)reads);
        fclose(out);
    }
}
