/* Measurements that no vessel can give. */
#ifndef LYMPHCL_FIT_DATA_CHECKS_H
#define LYMPHCL_FIT_DATA_CHECKS_H

#include "fit/problem.h"

/* Of one value in default units, by itself and beside the others of the row that is being read. The
 * message names the likely mend. */
lymphcl_code check_measurement(problem *p, int quantity, double value);
/* Of one beside the first replicate of its row. */
lymphcl_code check_replicate(int quantity, double value, double first);

#endif
