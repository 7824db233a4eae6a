#define SCHEME_IMPLICIT
#define TWIN_EPOCH implicit_twin_epoch
#include "model/twin_source.h"
