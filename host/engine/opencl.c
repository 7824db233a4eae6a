#include "engine/opencl.h"

void set_opencl_error(cl_int status, const char *doing)
{
    const char *advice = "try another --device, or update its driver";
    if (status == CL_MEM_OBJECT_ALLOCATION_FAILURE || status == CL_OUT_OF_HOST_MEMORY)
        advice = "it is out of memory, so close other programs or lower --batch";
    else if (status == CL_OUT_OF_RESOURCES)
        advice = "the device ran out of resources or was reset, so lower --batch or try another "
                 "--device";
    else if (status == CL_INVALID_WORK_GROUP_SIZE)
        advice = "the work-group is too large for it, so lower --group or --team";
    set_error("OpenCL failed to %s (error %d); %s", doing, status, advice);
}
