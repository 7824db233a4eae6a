#include "engine/devices.h"

#include "base/text.h"

#include <stdlib.h>

/* GPUs before CPUs, cards before integrated GPUs, then by their specification. */
static int best_first(const void *a, const void *b)
{
    const device *x = a, *y = b;
    int x_class = x->is_gpu + (x->is_gpu && !x->is_integrated),
        y_class = y->is_gpu + (y->is_gpu && !y->is_integrated);
    if (x_class != y_class)
        return y_class - x_class;
    if (device_nominal_rate(x) != device_nominal_rate(y))
        return device_nominal_rate(x) > device_nominal_rate(y) ? -1 : 1;
    return (x->number > y->number) - (x->number < y->number);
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

static lymphcl_code choose_all(const buffer *all, bool fp64, buffer *chosen)
{
    buffer able = {0};
    for (size_t i = 0; i < ITEM_COUNT(*all, device); i++)
        if (!fp64 || ITEMS(*all, device)[i].has_fp64)
            buffer_add(&able, &ITEMS(*all, device)[i], sizeof(device));
    device *sorted = ITEMS(able, device);
    size_t count = ITEM_COUNT(able, device);
    if (count > 0)
        qsort(sorted, count, sizeof *sorted, best_first);
    for (size_t i = 0; i < count; i++)
        if (sorted[i].is_gpu == sorted[0].is_gpu && !repeats_hardware(&sorted[i], chosen))
            buffer_add(chosen, &sorted[i], sizeof *sorted);
    bool failed = able.failed;
    buffer_free(&able);
    if (failed)
        return out_of_memory();
    return count ? LYMPHCL_OK
                 : machine_error("no device here has fp64; use --precision fp32, or install "
                                 "pocl-opencl-icd to run "
                                 "fp64 on the CPU");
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
        for (size_t i = 0; i < ITEM_COUNT(*chosen, device); i++)
            if (ITEMS(*chosen, device)[i].number == number)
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

lymphcl_code devices_choose(const buffer *all, const char *request, bool fp64, int node_rank,
                            int node_ranks, buffer *chosen)
{
    bool is_list = *request && !same_word(request, "all");
    TRY(is_list ? choose_listed(all, request, fp64, chosen) : choose_all(all, fp64, chosen));
    TRY(buffer_check(chosen));
    size_t count = ITEM_COUNT(*chosen, device), kept = 0;
    size_t stride = *request ? (size_t)node_ranks : count;
    for (size_t i = count ? (size_t)node_rank % count : 0; i < count; i += stride)
        ITEMS(*chosen, device)[kept++] = ITEMS(*chosen, device)[i];
    buffer_truncate(chosen, kept * sizeof(device));
    return LYMPHCL_OK;
}
