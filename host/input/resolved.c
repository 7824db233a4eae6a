#include "input/resolved.h"

#include "input/read.h"

#include <stdlib.h>

lymphcl_code resolved_create(spec *s, resolved **out)
{
    resolved *r = *out = malloc(sizeof *r);
    if (!r) {
        spec_free(s);
        return out_of_memory();
    }
    *r = (resolved){.spec = s, .users = 1, .lock = PTHREAD_MUTEX_INITIALIZER};
    return LYMPHCL_OK;
}

resolved *resolved_share(resolved *r)
{
    atomic_fetch_add(&r->users, 1);
    return r;
}

void resolved_release(resolved *r)
{
    if (!r || atomic_fetch_sub(&r->users, 1) > 1)
        return;
    spec_free(r->spec);
    buffer_free(&r->yaml);
    pthread_mutex_destroy(&r->lock);
    free(r);
}

lymphcl_code resolved_text(resolved *r, const char **yaml)
{
    pthread_mutex_lock(&r->lock);
    lymphcl_code code = r->yaml.size > 0 ? LYMPHCL_OK : write_ensemble(r->spec, &r->yaml);
    if (code == LYMPHCL_OK && r->yaml.size > MOST_FILE_BYTES)
        code = bad_input("with its table the ensemble comes to more than the limit of 1024 MiB; "
                         "split the table");
    if (code != LYMPHCL_OK)
        buffer_free(&r->yaml);
    *yaml = r->yaml.data;
    pthread_mutex_unlock(&r->lock);
    return code;
}
