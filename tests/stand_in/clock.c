/* With STAND_IN_CLOCK, lymphcl sees a clock on which each step of each work-item takes that many
 * microseconds, and nothing else takes any time. What it measures is then the same on every
 * machine: a vector of 16 members is 16 times as quick as one member. */
#include "stand_in.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#pragma GCC visibility push(default)

/* The last arguments of the kernel "advance". */
enum { EPOCHS = 10, FIRST_STEP, LAST_STEP };

static _Thread_local cl_int arguments[LAST_STEP + 1];
static atomic_long microseconds = 1000000;

bool clock_is_made_up(void)
{
    return getenv("STAND_IN_CLOCK") != NULL;
}

cl_int clSetKernelArg(cl_kernel kernel, cl_uint number, size_t size, const void *value)
{
    if (number >= EPOCHS && number <= LAST_STEP && size == sizeof(cl_int))
        memcpy(&arguments[number], value, size);
    return REAL(clSetKernelArg)(kernel, number, size, value);
}

void clock_take_launch(size_t work_items)
{
    const char *each = getenv("STAND_IN_CLOCK");
    const long steps = (long)arguments[EPOCHS] * (arguments[LAST_STEP] - arguments[FIRST_STEP]);
    if (each)
        microseconds += strtol(each, NULL, 10) * (long)work_items * steps;
}

/* PoCL keeps the real clock. */
int clock_gettime(clockid_t which, struct timespec *now)
{
    Dl_info caller;
    if (which != CLOCK_MONOTONIC || !clock_is_made_up() ||
        !dladdr(__builtin_return_address(0), &caller) || !strstr(caller.dli_fname, "liblymphcl"))
        return REAL(clock_gettime)(which, now);
    const long reading = ++microseconds;
    *now = (struct timespec){reading / 1000000, reading % 1000000 * 1000};
    return 0;
}
