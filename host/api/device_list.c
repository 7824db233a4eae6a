#include "base/table.h"
#include "engine/devices.h"
#include "engine/rates.h"

lymphcl_code lymphcl_list_devices(lymphcl_table **out)
{
    buffer all = {0}, best = {0};
    lymphcl_table *table = table_new();
    lymphcl_code code = devices_find(&all);
    if (code == LYMPHCL_OK)
        code = devices_choose(&all, "", false, 0, 1, &best);
    for (size_t i = 0; code == LYMPHCL_OK && i < ITEM_COUNT(all, device); i++) {
        const device *d = &ITEMS(all, device)[i];
        table_add_row(table);
        table_put_number(table, "number", (double)i);
        table_put_text(table, "name", d->name);
        table_put_text(table, "kind", d->is_gpu ? "GPU" : "CPU");
        table_put_text(table, "platform", d->platform);
        table_put_text(table, "driver", d->driver);
        table_put_number(table, "compute_units", d->units);
        table_put_number(table, "memory", (double)d->memory);
        table_put_number(table, "fp64", d->has_fp64);
        table_put_number(table, "default", ITEMS(best, device)->number == i);
        table_put_number(table, "nominal_rate", device_nominal_rate(d));
        table_put_number(table, "measured_rate", rate_recall(d, false));
        table_put_number(table, "measured_rate_fp64", rate_recall(d, true));
    }
    buffer_free(&all);
    buffer_free(&best);
    return table_finish(table, code, out);
}
