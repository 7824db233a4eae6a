#include "engine/devices.h"

#include "base/text.h"
#include "engine/cache.h"

#include <CL/cl_ext.h>
#include <pthread.h>
#include <string.h>

enum { MOST_PLATFORMS = 32, MOST_PER_PLATFORM = 64 };

#define INSTALL_ADVICE                                                                             \
    "install your GPU maker's OpenCL driver, or PoCL (pocl-opencl-icd on Debian and Ubuntu) to "   \
    "run on the CPU; 'lymphcl doctor' names the packages, and what else is wrong"

#define ASK(what, into) (clGetDeviceInfo(d->id, what, sizeof(into), &(into), NULL) == CL_SUCCESS)

/* By compute capability. */
static cl_uint nvidia_lanes(const device *d)
{
    cl_uint major = 0, minor = 0;
    if (!ASK(CL_DEVICE_COMPUTE_CAPABILITY_MAJOR_NV, major) ||
        !ASK(CL_DEVICE_COMPUTE_CAPABILITY_MINOR_NV, minor))
        return 64;
    return major == 3 ? 192 : major == 7 || ((major == 6 || major == 8) && minor == 0) ? 64 : 128;
}

/* On RDNA, ROCm counts a pair of compute units as one, and Mesa as two. */
static cl_uint amd_lanes(const device *d)
{
    cl_uint simds = 0, width = 0;
    const bool is_told =
        ASK(CL_DEVICE_SIMD_PER_COMPUTE_UNIT_AMD, simds) && ASK(CL_DEVICE_SIMD_WIDTH_AMD, width);
    return is_told && simds * width > 0 ? simds * width : 64;
}

/* Intel's own driver counts vector engines, of which a work-group has a whole subslice. */
static void count_intel_units(device *d)
{
    enum {
        EUS_PER_SUB_SLICE = 0x4254,
        LANES_PER_EU = 8,
        USUAL_EUS = 8
    }; /* cl_intel_device_attribute_query */
    cl_uint eus = 0;
    if (!ASK(EUS_PER_SUB_SLICE, eus) || eus == 0)
        eus = USUAL_EUS;
    d->units = d->is_makers ? (d->listed_units + eus - 1) / eus : d->listed_units;
    d->lanes = eus * LANES_PER_EU;
}

static void count_lanes(device *d)
{
    d->units = d->listed_units;
    if (!d->is_gpu)
        d->lanes = 2 * d->width[0];
    else if (d->vendor == VENDOR_NVIDIA)
        d->lanes = nvidia_lanes(d);
    else if (d->vendor == VENDOR_AMD)
        d->lanes = amd_lanes(d);
    else if (d->vendor == VENDOR_INTEL)
        count_intel_units(d);
    else
        d->lanes = d->is_integrated ? 8 : 64;
}

static bool is_makers_platform(const char *name)
{
    static const char *const others[] = {"Clover", "rusticl",    "Mesa",    "Portable Computing",
                                         "clvk",   "OpenCLOn12", "Oclgrind"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (strcasestr(name, others[i]))
            return false;
    return true;
}

/* A device that cannot answer, or cannot compile, is of no use. */
static bool describe(device *d)
{
    cl_device_type type = 0;
    cl_bool available = 0, compiles = 0, unified = 0;
    bool answered = ASK(CL_DEVICE_NAME, d->name) && ASK(CL_DRIVER_VERSION, d->driver) &&
                    ASK(CL_DEVICE_TYPE, type) && ASK(CL_DEVICE_AVAILABLE, available) &&
                    ASK(CL_DEVICE_COMPILER_AVAILABLE, compiles) &&
                    ASK(CL_DEVICE_HOST_UNIFIED_MEMORY, unified) &&
                    ASK(CL_DEVICE_VENDOR_ID, d->vendor) &&
                    ASK(CL_DEVICE_MAX_COMPUTE_UNITS, d->listed_units) &&
                    ASK(CL_DEVICE_MAX_CLOCK_FREQUENCY, d->megahertz) &&
                    ASK(CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, d->width[0]) &&
                    ASK(CL_DEVICE_NATIVE_VECTOR_WIDTH_DOUBLE, d->width[1]) &&
                    ASK(CL_DEVICE_MAX_WORK_GROUP_SIZE, d->largest_group) &&
                    ASK(CL_DEVICE_GLOBAL_MEM_SIZE, d->memory) &&
                    ASK(CL_DEVICE_MAX_MEM_ALLOC_SIZE, d->largest_buffer) &&
                    ASK(CL_DEVICE_LOCAL_MEM_SIZE, d->local_memory) &&
                    clGetPlatformInfo(d->platform_id, CL_PLATFORM_NAME, sizeof d->platform,
                                      d->platform, NULL) == CL_SUCCESS;
    cl_device_fp_config doubles = 0;
    d->has_fp64 = ASK(CL_DEVICE_DOUBLE_FP_CONFIG, doubles) && doubles != 0;
    d->is_gpu = (type & CL_DEVICE_TYPE_GPU) != 0;
    d->is_integrated = unified;
    d->is_makers = is_makers_platform(d->platform);
    count_lanes(d);
    return answered && available && compiles && d->units > 0;
}

static lymphcl_code find_all(buffer *all)
{
    cl_platform_id platforms[MOST_PLATFORMS];
    cl_uint count = 0;
    if (clGetPlatformIDs(MOST_PLATFORMS, platforms, &count) != CL_SUCCESS || count == 0)
        return machine_error("there is no OpenCL platform on this machine; " INSTALL_ADVICE);
    for (cl_uint p = 0; p < count && p < MOST_PLATFORMS; p++) {
        cl_device_id ids[MOST_PER_PLATFORM];
        cl_uint found = 0;
        if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, MOST_PER_PLATFORM, ids, &found) !=
            CL_SUCCESS)
            continue;
        for (cl_uint i = 0; i < found && i < MOST_PER_PLATFORM; i++) {
            device d = {
                .platform_id = platforms[p], .id = ids[i], .number = ITEM_COUNT(*all, device)};
            if (describe(&d))
                buffer_add(all, &d, sizeof d);
        }
    }
    TRY(buffer_check(all));
    if (all->size == 0)
        return machine_error("OpenCL is installed, but none of its platforms has a device; check "
                             "that you may use the "
                             "GPU (groups 'video' and 'render'), or " INSTALL_ADVICE);
    return LYMPHCL_OK;
}

lymphcl_code devices_find(buffer *all)
{
    /* Some drivers start up on the first query, and not safely from two threads. */
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    cache_prepare();
    pthread_mutex_lock(&turn);
    lymphcl_code code = find_all(all);
    pthread_mutex_unlock(&turn);
    return code;
}

double device_nominal_rate(const device *d)
{
    const double slots_per_update = 200;
    return (double)d->units * d->lanes * (d->megahertz ? d->megahertz : 1000) * 1e6 /
           slots_per_update;
}

size_t device_filling(const device *d)
{
    return (size_t)d->units * (d->is_gpu ? 16 : 1);
}
