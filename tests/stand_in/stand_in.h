/* A library that is preloaded into lymphcl, and stands in for the drivers of a workstation. PoCL
 * does the work behind it. */
#ifndef LYMPHCL_STAND_IN_H
#define LYMPHCL_STAND_IN_H

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl_ext.h>

#include <dlfcn.h>
#include <stdbool.h>
#include <string.h>

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

bool first_card_has(const char *flaw);

/* Whether lymphcl sees a made-up clock, which only launches move. */
bool clock_is_made_up(void);
/* Moves it on for the launch whose arguments this thread has just set. */
void clock_take_launch(size_t work_items);

static inline cl_int answer(const void *value, size_t size, size_t room, void *to)
{
    if (size <= room)
        memcpy(to, value, size);
    return size <= room ? CL_SUCCESS : CL_INVALID_VALUE;
}

#define ANSWER(type, value) answer(&(type){value}, sizeof(type), room, to)

#endif
