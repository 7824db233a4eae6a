#define SCHEME_SLIC
#define TWIN_EPOCH slic_twin_epoch
#define VALVES_OF
#include "model/twin_source.h"
