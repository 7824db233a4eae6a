#include "engine/observer.h"

#include "base/text.h"

#include <string.h>

void tell(const observer *o, const char *format, ...)
{
    char message[4096];
    va_list arguments;
    va_start(arguments, format);
    format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    if (o->on_message)
        o->on_message(message, o->message_user);
}

void tell_all(const observer *o, buffer *warnings)
{
    for (size_t at = 0; at < warnings->size; at += strlen(warnings->data + at) + 1)
        tell(o, "warning: %s", warnings->data + at);
    buffer_truncate(warnings, 0);
}
