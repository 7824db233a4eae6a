#include "doctor/privacy.h"

#include <ctype.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *name, *stand_in;
} secret;

/* A short name counts only as a word of its own, or "al" would be taken out of "local". */
static bool begins_with(const char *text, const char *at, const char *name)
{
    enum { DISTINCT_LENGTH = 5 };
    const size_t length = name ? strlen(name) : 0;
    if (length == 0 || strcmp(name, "/") == 0 || strncmp(at, name, length) != 0)
        return false;
    return (length >= DISTINCT_LENGTH && name[0] != '/') ||
           ((at == text || !isalpha((unsigned char)at[-1])) && !isalpha((unsigned char)at[length]));
}

/* JSON must be UTF-8, which a path or a driver's words need not be. */
static size_t character_length(const unsigned char *at)
{
    const size_t length = *at < 0x80   ? 1
                          : *at < 0xc2 ? 0
                          : *at < 0xe0 ? 2
                          : *at < 0xf0 ? 3
                          : *at < 0xf5 ? 4
                                       : 0;
    for (size_t i = 1; i < length; i++)
        if ((at[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

static void hide(cJSON *item, const secret *secrets, size_t count)
{
    enum { LONGEST_STAND_IN = 8 };
    const char *text = item->valuestring;
    char *clean = must_allocate(strlen(text) + 1, LONGEST_STAND_IN), *end = clean;
    for (const char *at = text; *at;) {
        const secret *s = secrets;
        while (s < secrets + count && !begins_with(text, at, s->name))
            s++;
        const size_t length = character_length((const unsigned char *)at);
        end = s < secrets + count ? stpcpy(end, s->stand_in)
              : length            ? mempcpy(end, at, length)
                                  : stpcpy(end, "?");
        at += s < secrets + count && s->name ? strlen(s->name) : length ? length : 1;
    }
    if (!cJSON_SetValuestring(item, clean))
        die(EXIT_MACHINE, "out of memory");
    free(clean);
}

/* These two hold only our own words, by which programs read the report. */
static void hide_all(cJSON *item, const secret *secrets, size_t count)
{
    const bool is_ours =
        item->string && (strcmp(item->string, "topic") == 0 || strcmp(item->string, "state") == 0);
    if (cJSON_IsString(item) && !is_ours)
        hide(item, secrets, count);
    for (cJSON *child = item->child; child; child = child->next)
        hide_all(child, secrets, count);
}

void anonymise(cJSON *report)
{
    char host[256] = "";
    if (gethostname(host, sizeof host - 1) != 0)
        host[0] = '\0';
    char *short_host = must_format("%.*s", (int)strcspn(host, "."), host);
    const struct passwd *account = getpwuid(getuid());
    const secret secrets[] = {{getenv("HOME"), "~"},
                              {account ? account->pw_dir : NULL, "~"},
                              {host, "<host>"},
                              {getenv("HOSTNAME"), "<host>"},
                              {short_host, "<host>"},
                              {account ? account->pw_name : NULL, "<user>"},
                              {getenv("USER"), "<user>"},
                              {getenv("LOGNAME"), "<user>"},
                              {getenv("SUDO_USER"), "<user>"}};
    hide_all(report, secrets, COUNT_OF(secrets));
    free(short_host);
}
