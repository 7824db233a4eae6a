#include "base/table.h"
#include "engine/device_choice.h"
#include "engine/rates.h"

#include <math.h>

lymphcl_code lymphcl_list_devices(lymphcl_table **out)
{
    buffer all = {0}, best = {0};
    lymphcl_table *table = table_new();
    lymphcl_code code = devices_find_rated(&all);
    if (code == LYMPHCL_OK)
        code = devices_choose(&all, &(device_request){.list = "", .node_ranks = 1}, &best, NULL);
    for (size_t i = 0; code == LYMPHCL_OK && i < ITEM_COUNT(all, device); i++) {
        const device *d = &ITEMS(all, device)[i];
        table_add_row(table);
        table_put_number(table, "number", (double)i);
        table_put_text(table, "name", d->name);
        table_put_text(table, "kind", d->is_gpu ? "GPU" : "CPU");
        table_put_text(table, "platform", d->platform);
        table_put_text(table, "driver", d->driver);
        table_put_number(table, "compute_units", d->listed_units);
        table_put_number(table, "memory", (double)d->memory);
        table_put_number(table, "fp64", d->has_fp64);
        table_put_number(table, "default", ITEMS(best, device)->number == i);
        table_put_number(table, "nominal_rate", device_nominal_rate(d));
        table_put_number(table, "measured_rate", d->measured[false] > 0 ? d->measured[false] : NAN);
        table_put_number(table, "measured_rate_fp64",
                         d->measured[true] > 0 ? d->measured[true] : NAN);
        table_put_number(table, "vendor_id", d->vendor);
        table_put_number(table, "makers_driver", d->is_makers);
        table_put_number(table, "lanes", (double)d->units * d->lanes);
        table_put_number(table, "megahertz", d->megahertz);
        table_put_number(table, "local_memory", (double)d->local_memory);
        table_put_number(table, "largest_group", (double)d->largest_group);
    }
    buffer_free(&all);
    buffer_free(&best);
    return table_finish(table, code, out);
}
