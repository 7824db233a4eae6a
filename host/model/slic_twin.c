#define SCHEME_SLIC
#define TWIN_EPOCH slic_twin_epoch
#include "model/twin_source.h"
