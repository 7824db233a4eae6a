#include "engine/device_choice.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* No GPU reaches the rate of its specification. One that is measured gives way to one that is not
 * only if it falls below this share of the other's. */
#define SURE_SHARE 0.1

typedef struct {
    device device;
    int grade;
    double rate;
    bool is_measured;
} candidate;

bool names_devices(const char *list)
{
    return *list && !same_word(list, "all");
}

const char *device_mention(const device *d, const char *began_on)
{
    char words[sizeof d->name + sizeof d->platform + 8];
    format_text(words, sizeof words, ": %s (%s ", d->name, d->platform);
    return began_on ? strstr(began_on, words) : NULL;
}

/* Whether the maker's own driver seems to show this GPU too. */
static bool is_shadowed(const device *d, const buffer *all)
{
    for (size_t i = 0; !d->is_makers && i < ITEM_COUNT(*all, device); i++) {
        const device *other = &ITEMS(*all, device)[i];
        if (other->is_gpu && other->is_makers && other->vendor == d->vendor &&
            (d->is_integrated || !other->is_integrated))
            return true;
    }
    return false;
}

static candidate candidate_of(const device *d, const buffer *all, bool fp64)
{
    enum { CPU, SHADOWED, INTEGRATED, CARD };
    const bool is_measured = d->measured[fp64] > 0;
    return (candidate){*d,
                       !d->is_gpu            ? CPU
                       : is_shadowed(d, all) ? SHADOWED
                       : d->is_integrated    ? INTEGRATED
                                             : CARD,
                       is_measured ? d->measured[fp64] : SURE_SHARE * device_nominal_rate(d),
                       is_measured};
}

static int best_first(const void *a, const void *b)
{
    const candidate *x = a, *y = b;
    if (x->grade != y->grade)
        return y->grade - x->grade;
    if (x->rate != y->rate)
        return x->rate > y->rate ? -1 : 1;
    return (x->device.number > y->device.number) - (x->device.number < y->device.number);
}

static void move_up(candidate *ranked, size_t from, size_t to)
{
    const candidate moved = ranked[from];
    memmove(ranked + to + 1, ranked + to, (from - to) * sizeof moved);
    ranked[to] = moved;
}

/* A device passes one of a higher grade if both were measured, and it was clearly quicker. Those of
 * a resumed run pass all, so that its bits stay the same. */
static void rank(candidate *ranked, size_t count, const char *began_on)
{
    const double clearly = 1.25;
    qsort(ranked, count, sizeof *ranked, best_first);
    for (size_t i = 1; i < count; i++) {
        size_t to = i;
        while (to > 0 && ranked[i].is_measured && ranked[to - 1].is_measured &&
               ranked[i].rate > clearly * ranked[to - 1].rate)
            to--;
        move_up(ranked, i, to);
    }
    for (size_t i = 0, front = 0; i < count; i++)
        if (device_mention(&ranked[i].device, began_on))
            move_up(ranked, i, front++);
}

static lymphcl_code rank_able(const buffer *all, const device_request *request, buffer *ranked)
{
    for (size_t i = 0; i < ITEM_COUNT(*all, device); i++) {
        const candidate c = candidate_of(&ITEMS(*all, device)[i], all, request->fp64);
        if (!request->fp64 || c.device.has_fp64)
            buffer_add(ranked, &c, sizeof c);
    }
    TRY(buffer_check(ranked));
    if (ranked->size == 0)
        return machine_error("no device here has fp64; use --precision fp32, or install "
                             "PoCL to run fp64 on the CPU");
    rank(ITEMS(*ranked, candidate), ITEM_COUNT(*ranked, candidate),
         *request->list ? NULL : request->began_on);
    return LYMPHCL_OK;
}

/* Two drivers may show the same hardware, and OpenCL 1.2 has no way to tell. So each GPU maker's
 * devices, and all CPUs, come from the one platform that has the best of them. */
static bool repeats_hardware(const device *d, const buffer *chosen)
{
    for (size_t i = 0; i < ITEM_COUNT(*chosen, device); i++) {
        const device *other = &ITEMS(*chosen, device)[i];
        if (other->platform_id != d->platform_id && (!d->is_gpu || other->vendor == d->vendor))
            return true;
    }
    return false;
}

static bool holds(const buffer *devices, size_t number)
{
    for (size_t i = 0; i < ITEM_COUNT(*devices, device); i++)
        if (ITEMS(*devices, device)[i].number == number)
            return true;
    return false;
}

static void choose_all(const buffer *ranked, buffer *chosen)
{
    const candidate *c = ITEMS(*ranked, candidate);
    for (size_t i = 0; i < ITEM_COUNT(*ranked, candidate); i++)
        if (c[i].device.is_gpu == c[0].device.is_gpu && !repeats_hardware(&c[i].device, chosen))
            buffer_add(chosen, &c[i].device, sizeof(device));
}

static lymphcl_code choose_listed(const buffer *all, const char *request, bool fp64, buffer *chosen)
{
    size_t count = ITEM_COUNT(*all, device);
    for (const char *at = request;; at++) {
        char *end = NULL;
        at = skip_blanks(at);
        size_t number = is_digit(*at) ? strtoul(at, &end, 10) : SIZE_MAX;
        at = end ? skip_blanks(end) : at;
        if (number >= count || (*at && *at != ','))
            return bad_input("device '%s': give 'all', or numbers from 0 to %zu with commas "
                             "between them; 'lymphcl "
                             "devices' lists them",
                             excerpt(request).text, count - 1);
        const device *d = &ITEMS(*all, device)[number];
        if (holds(chosen, number))
            return bad_input("device '%s': %zu is given twice; keep one", excerpt(request).text,
                             number);
        if (fp64 && !d->has_fp64)
            return machine_error(
                "device %zu (%s) has no fp64; use --precision fp32, or another --device", number,
                d->name);
        buffer_add(chosen, d, sizeof *d);
        if (!*at)
            return LYMPHCL_OK;
    }
}

static void keep_own_share(const device_request *request, buffer *chosen)
{
    size_t count = ITEM_COUNT(*chosen, device), kept = 0;
    size_t stride = *request->list ? (size_t)request->node_ranks : count;
    for (size_t i = count ? (size_t)request->node_rank % count : 0; i < count; i += stride)
        ITEMS(*chosen, device)[kept++] = ITEMS(*chosen, device)[i];
    buffer_truncate(chosen, kept * sizeof(device));
}

lymphcl_code devices_choose(const buffer *all, const device_request *request, buffer *chosen,
                            buffer *spares)
{
    buffer ranked = {0};
    const lymphcl_code code = names_devices(request->list)
                                  ? choose_listed(all, request->list, request->fp64, chosen)
                                  : rank_able(all, request, &ranked);
    choose_all(&ranked, chosen);
    keep_own_share(request, chosen);
    for (size_t i = 0; spares && i < ITEM_COUNT(ranked, candidate); i++)
        if (!holds(chosen, ITEMS(ranked, candidate)[i].device.number))
            buffer_add(spares, &ITEMS(ranked, candidate)[i].device, sizeof(device));
    buffer_free(&ranked);
    TRY(code);
    TRY(buffer_check(chosen));
    return spares ? buffer_check(spares) : LYMPHCL_OK;
}
