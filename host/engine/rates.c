#include "engine/rates.h"

#include "base/text.h"
#include "engine/cache.h"
#include "engine/program.h"

#include <string.h>

/* The number of compute units can be set from outside. */
static uint64_t key_of(const device *d, bool fp64)
{
    char what[64];
    format_text(what, sizeof what, "rate of %u units in fp%d", d->units, fp64 ? 64 : 32);
    return program_key(d, what);
}

static double rate_recall(const device *d, bool fp64)
{
    buffer bytes = {0};
    double rate = 0;
    if (cache_get(key_of(d, fp64), &bytes) && bytes.size == sizeof rate)
        memcpy(&rate, bytes.data, sizeof rate);
    buffer_free(&bytes);
    return rate;
}

lymphcl_code devices_find_rated(buffer *all)
{
    TRY(devices_find(all));
    for (size_t i = 0; i < ITEM_COUNT(*all, device); i++) {
        device *d = &ITEMS(*all, device)[i];
        d->measured[false] = rate_recall(d, false);
        d->measured[true] = rate_recall(d, true);
    }
    return LYMPHCL_OK;
}

void rate_remember(const device *d, const spec *s, const effort *while_full)
{
    const double rate = while_full->lane_updates / while_full->device_seconds;
    if (s->scheme == SCHEME_SLIC && s->lymphangions * s->cells <= 10 * USUAL_SLIC_CELLS)
        cache_put(key_of(d, s->fp64), &rate, sizeof rate);
}
