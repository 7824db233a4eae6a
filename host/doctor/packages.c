#include "doctor/packages.h"

#include "doctor/apart.h"

#include <stdlib.h>

/* The names are the doctor's own, and never a user's text. */
static bool has_packages(const char *names)
{
    char *command = must_format("for p in %s; do LC_ALL=C apt-cache policy $p 2>/dev/null | "
                                "grep -q 'Candidate: [0-9]' || exit 1; done 2>/dev/null",
                                names);
    char *answer = answer_of(command);
    const bool has = answer != NULL;
    free(answer);
    free(command);
    return has;
}

char *install_advice(const char *what, const char *const *choices)
{
    while (*choices && !has_packages(*choices))
        choices++;
    return *choices ? must_format("install %s with 'sudo apt-get install %s'", what, *choices)
                    : must_format("install %s", what);
}
