#include "base/error.h"

#include "base/text.h"

#include <string.h>

static _Thread_local char message[4096];

void set_error(const char *format, ...)
{
    char next[sizeof message];
    va_list arguments;
    va_start(arguments, format);
    format_list(next, sizeof next, format, arguments);
    va_end(arguments);
    memcpy(message, next, strlen(next) + 1);
}

const char *lymphcl_last_error(void)
{
    return message;
}

const char *lymphcl_version(void)
{
    return LYMPHCL_VERSION;
}
