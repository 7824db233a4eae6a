/* Errors: a code that is returned, and a message that is kept for each thread. */
#ifndef LYMPHCL_BASE_ERROR_H
#define LYMPHCL_BASE_ERROR_H

#include <lymphcl/lymphcl.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The arguments may include lymphcl_last_error(), to put a place in front of a message. */
void set_error(const char *format, ...) PRINTF_LIKE(1);

#define failure(code, ...) (set_error(__VA_ARGS__), (lymphcl_code)(code))
#define bad_input(...) failure(LYMPHCL_BAD_INPUT, __VA_ARGS__)
#define machine_error(...) failure(LYMPHCL_MACHINE_ERROR, __VA_ARGS__)
#define out_of_memory() machine_error("out of memory; free some, or make the ensemble smaller")

/* For functions with nothing to clean up. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        lymphcl_code tried_ = (call);                                                              \
        if (tried_ != LYMPHCL_OK)                                                                  \
            return tried_;                                                                         \
    } while (0)

#endif
