/* The kernels' pure physics, compiled for the host in double precision. */
#ifndef LYMPHCL_MODEL_PHYSICS_H
#define LYMPHCL_MODEL_PHYSICS_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "record.h"

#include "real.cl"

#include "elementary.cl"

#include "tube_law.cl"

#include "lobatto.cl"

#include "efmc.cl"
#include "valve.cl"

#endif
