#include "api/run.h"
#include "base/table.h"
#include "engine/device_choice.h"
#include "engine/rates.h"
#include "engine/tuner.h"
#include "engine/tuning.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static lymphcl_code choose_devices(const lymphcl_run *run, buffer *chosen)
{
    buffer all = {0};
    const device_request request = {run->options.device, run->ensemble->spec->fp64, 0, 1, NULL};
    lymphcl_code code = devices_find_rated(&all);
    if (code == LYMPHCL_OK)
        code = devices_choose(&all, &request, chosen, NULL);
    buffer_free(&all);
    return code;
}

/* A file stands for every device of its kind. */
static bool is_first_of_its_kind(const buffer *chosen, size_t at, const spec *s)
{
    const device *devices = ITEMS(*chosen, device);
    for (size_t i = 0; i < at; i++)
        if (strcmp(tuning_path(&devices[i], s).text, tuning_path(&devices[at], s).text) == 0)
            return false;
    return true;
}

lymphcl_code lymphcl_run_tune(lymphcl_run *run, double seconds, lymphcl_table **out)
{
    *out = NULL;
    if (!(seconds >= 1 && seconds <= 3600))
        return bad_input("%g s to tune for: give 1 to 3600", seconds);
    const spec *s = run->ensemble->spec;
    buffer chosen = {0};
    lymphcl_table *rows = table_new();
    lymphcl_code code = choose_devices(run, &chosen);
    for (size_t i = 0; code == LYMPHCL_OK && i < ITEM_COUNT(chosen, device); i++) {
        const device *d = &ITEMS(chosen, device)[i];
        if (is_first_of_its_kind(&chosen, i, s))
            code =
                tune_device(&(tuning_job){d, s, run->options.plan, seconds, run->observer}, rows);
        if (code == LYMPHCL_MACHINE_ERROR)
            blame_device(d);
    }
    buffer_free(&chosen);
    return table_finish(rows, code, out);
}

lymphcl_code lymphcl_run_forget_tuning(lymphcl_run *run)
{
    buffer chosen = {0};
    lymphcl_code code = choose_devices(run, &chosen);
    for (size_t i = 0; code == LYMPHCL_OK && i < ITEM_COUNT(chosen, device); i++) {
        const device *d = &ITEMS(chosen, device)[i];
        const path_text path = tuning_path(d, run->ensemble->spec);
        const bool was_there = unlink(path.text) == 0;
        if (!was_there && errno != ENOENT)
            code = write_error(path.text);
        else
            tell(&run->observer, "device %zu (%s) %s for %s", d->number, d->name,
                 was_there ? "is no longer tuned" : "was not tuned",
                 structure_text(run->ensemble->spec).text);
    }
    buffer_free(&chosen);
    return code;
}
