/* Which devices a run takes, and which stand in if those fail. */
#ifndef LYMPHCL_ENGINE_DEVICE_CHOICE_H
#define LYMPHCL_ENGINE_DEVICE_CHOICE_H

#include "engine/devices.h"

typedef struct {
    const char *list; /* "" for the best, "all", or numbers with commas */
    bool fp64;
    int node_rank, node_ranks; /* these deal the devices out; with "", each takes one */
    const char *began_on;      /* the descriptions of a resumed run's devices, or NULL */
} device_request;

bool names_devices(const char *list);
/* Appends to both, the best first. Named devices have no spares, and `spares` may be NULL. */
lymphcl_code devices_choose(const buffer *all, const device_request *request, buffer *chosen,
                            buffer *spares);
/* The line of `began_on` that describes this kind of device, or NULL. */
const char *device_mention(const device *d, const char *began_on);

#endif
