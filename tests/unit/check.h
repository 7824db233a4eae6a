#ifndef LYMPHCL_TESTS_CHECK_H
#define LYMPHCL_TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/error.h"

#include <cmocka.h>

#define assert_close(got, wanted, tolerance)                                                       \
    do {                                                                                           \
        double got_ = (got), wanted_ = (wanted);                                                   \
        if (!(fabs(got_ - wanted_) <= (tolerance)))                                                \
            fail_msg("%s is %.17g, not %.17g", #got, got_, wanted_);                               \
    } while (0)

#define assert_ok(call)                                                                            \
    do {                                                                                           \
        if ((call) != LYMPHCL_OK)                                                                  \
            fail_msg("%s", lymphcl_last_error());                                                  \
    } while (0)

#define assert_refused(call, words)                                                                \
    do {                                                                                           \
        if ((call) != LYMPHCL_BAD_INPUT || !strstr(lymphcl_last_error(), words))                   \
            fail_msg("'%s' lacks '%s'", lymphcl_last_error(), words);                              \
    } while (0)

#define TEST(name) static void name(void **state __attribute__((unused)))

#endif
