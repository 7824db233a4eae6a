#include "engine/devices.h"

#include "base/text.h"
#include "engine/cache.h"

#include <pthread.h>
#include <string.h>

enum { MOST_PLATFORMS = 32, MOST_PER_PLATFORM = 64 };

#define INSTALL_ADVICE                                                                             \
    "install your GPU maker's OpenCL driver (nvidia-opencl-icd, rocm-opencl-icd or "               \
    "intel-opencl-icd), "                                                                          \
    "or pocl-opencl-icd to run on the CPU"

#define ASK(what, into) (clGetDeviceInfo(d->id, what, sizeof(into), &(into), NULL) == CL_SUCCESS)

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
                    ASK(CL_DEVICE_MAX_COMPUTE_UNITS, d->units) &&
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
    double lanes = !d->is_gpu ? 2.0 * d->width[0] : d->is_integrated ? 8 : 64;
    return d->units * lanes * (d->megahertz ? d->megahertz : 1000) * 1e6 / slots_per_update;
}
