#ifndef LYMPHCL_ENGINE_OPENCL_H
#define LYMPHCL_ENGINE_OPENCL_H

#include "base/error.h"

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

void set_opencl_error(cl_int status, const char *doing);

/* `doing` completes "OpenCL failed to ...". */
static inline lymphcl_code opencl_check(cl_int status, const char *doing)
{
    if (status == CL_SUCCESS)
        return LYMPHCL_OK;
    set_opencl_error(status, doing);
    return LYMPHCL_MACHINE_ERROR;
}

#endif
