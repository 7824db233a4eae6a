/* A result that is written to memory and read from there. */
#ifndef LYMPHCL_STORE_MEMORY_RESULT_H
#define LYMPHCL_STORE_MEMORY_RESULT_H

#include "store/result.h"

typedef struct memory_result memory_result;

typedef struct {
    writer base;
    memory_result *result;
} memory_writer;

void memory_result_begin(memory_writer *w);
lymphcl_code memory_result_finish(memory_writer *w, lymphcl_result **result);

#endif
