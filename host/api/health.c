/* The checks of a device and of the cache. */
#include "base/table.h"
#include "engine/cache.h"
#include "engine/rates.h"
#include "engine/self_test.h"
#include "engine/trial.h"
#include "engine/tuning.h"
#include "input/read.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define TIMED_SECONDS 0.5

/* A pass that the cache remembers says nothing of the device today. */
static lymphcl_code test_anew(const device *d, const spec *s, lymphcl_table *rows)
{
    plan layout;
    pool p = {0};
    discrepancy worst;
    TRY(plan_make(d, s, MOST_MEMBERS, &(plan_request){0}, &layout));
    table_put_text(rows, "layout", plan_text(&layout).text);
    const lymphcl_code code = self_test(&p, d, s, &layout, &worst);
    if (code == LYMPHCL_OK)
        table_put_number(rows, "deviation", worst.share);
    pool_close(&p);
    return code;
}

static lymphcl_code time_briefly(const device *d, const spec *s, lymphcl_table *rows)
{
    trial t;
    effort spent = {0};
    lymphcl_code code = trial_open(&t, d, s, &(plan_request){0});
    if (code == LYMPHCL_OK)
        code = trial_turn(&t, TIMED_SECONDS, &spent);
    trial_close(&t);
    TRY(code);
    table_put_number(rows, "rate", spent.cell_updates / spent.device_seconds);
    table_put_number(rows, "longest_launch", spent.longest_launch);
    rate_remember(d, s, &spent);
    return LYMPHCL_OK;
}

static lymphcl_code check_kernel(const device *d, int which, const char *precision,
                                 lymphcl_table *rows)
{
    char yaml[256];
    spec *s;
    format_text(
        yaml, sizeof yaml,
        "{design: {lhs: {samples: 1000, vary: [p_in, p_out]}}, run: {scheme: %s, precision: %s}}",
        scheme_names[which], precision);
    TRY(read_resolved_ensemble(yaml, "the check", &s));
    table_add_row(rows);
    table_put_text(rows, "scheme", scheme_names[which]);
    table_put_text(rows, "precision", precision);
    if (test_anew(d, s, rows) != LYMPHCL_OK || time_briefly(d, s, rows) != LYMPHCL_OK)
        table_put_text(rows, "fault", lymphcl_last_error());
    spec_free(s);
    return LYMPHCL_OK;
}

lymphcl_code lymphcl_check_device(size_t number, lymphcl_table **out)
{
    buffer all = {0};
    lymphcl_table *rows = table_new();
    lymphcl_code code = devices_find(&all);
    if (code == LYMPHCL_OK && number >= ITEM_COUNT(all, device))
        code = bad_input("there is no device %zu; give a number from 0 to %zu", number,
                         ITEM_COUNT(all, device) - 1);
    for (int fp64 = 0; fp64 < 2; fp64++)
        for (int which = 0; code == LYMPHCL_OK && scheme_names[which]; which++)
            if (!fp64 || ITEMS(all, device)[number].has_fp64)
                code =
                    check_kernel(&ITEMS(all, device)[number], which, fp64 ? "fp64" : "fp32", rows);
    buffer_free(&all);
    return table_finish(rows, code, out);
}

/* Permissions do not show a full disk. */
static lymphcl_code try_writing(const char *folder)
{
    char name[32];
    format_text(name, sizeof name, "probe-%ld", (long)getpid());
    const path_text path = path_join(folder, name);
    TRY(replace_file(path.text, name, strlen(name)));
    return unlink(path.text) == 0 ? LYMPHCL_OK : write_error(path.text);
}

static void add_fault(lymphcl_table *rows)
{
    table_add_row(rows);
    table_put_text(rows, "fault", lymphcl_last_error());
}

static void survey_folder(const char *folder, lymphcl_table *rows)
{
    double bytes = 0, tunings = 0;
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        const path_text path = path_join(folder, entry->d_name);
        struct stat status;
        if (stat(path.text, &status) == 0 && S_ISREG(status.st_mode))
            bytes += (double)status.st_size;
        if (strncmp(entry->d_name, TUNING_PREFIX, strlen(TUNING_PREFIX)) != 0)
            continue;
        if (tuning_read(path.text, &(plan_request){0}) == LYMPHCL_OK)
            tunings++;
        else
            add_fault(rows);
    }
    if (listing)
        closedir(listing);
    table_add_row(rows);
    table_put_text(rows, "folder", folder);
    table_put_number(rows, "bytes", bytes);
    table_put_number(rows, "tunings", tunings);
}

lymphcl_code lymphcl_check_cache(lymphcl_table **out)
{
    const char *wanted, *folder = cache_folder(&wanted);
    lymphcl_table *rows = table_new();
    if (!*folder || strcmp(folder, wanted) != 0) {
        set_error("%s%s, so kernels and tunings are %s; set LYMPHCL_CACHE_DIR to a folder that you "
                  "can write to",
                  wanted, *wanted ? " cannot be made or written to" : "there is no home folder",
                  *folder ? "kept only in a temporary folder" : "not kept");
        add_fault(rows);
    }
    if (*folder && try_writing(folder) != LYMPHCL_OK)
        add_fault(rows);
    survey_folder(folder, rows);
    return table_finish(rows, LYMPHCL_OK, out);
}
