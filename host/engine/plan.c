#include "engine/plan.h"

#include "model/member.h"
#include "model/scheme.h"

#include <math.h>
#include <string.h>

/* A warp's worth of members side by side gives coalesced access, and no divergence between the
 * roles within a team. */
enum { WARP = 32, LARGEST_GROUP = 256, ITEMS_TO_FILL_A_UNIT = 512, CELLS_PER_ITEM = 4 };

const char *const layout_names[] = {"auto", "member", "team", NULL};

static int least(int a, int b)
{
    return a < b ? a : b;
}

static int rounded_up(int count, int per)
{
    return (count + per - 1) / per;
}

size_t plan_work_length(const plan *p, const spec *s)
{
    return (size_t)scheme_of(s)->work_length(s, p->subteams, p->parts) +
           (size_t)SHARED_WORK_LENGTH(s->lymphangions, s->topology.valves);
}

static size_t local_bytes(const plan *p, const spec *s, int columns)
{
    int reals = s->lymphangions * CELL_FIELDS * ROW_LENGTH(s->cells) + (int)plan_work_length(p, s);
    return ((size_t)reals * (size_t)p->width * p->scalar_size + sizeof(int)) * (size_t)columns;
}

static void choose_team(const device *d, const spec *s, size_t members, int team, int largest,
                        plan *p)
{
    if (team == 0) {
        /* A small ensemble fills the device only with fewer cells for each work-item. */
        double cells_per_item =
            (double)members * s->lymphangions * s->cells / (d->units * ITEMS_TO_FILL_A_UNIT);
        int each = (int)fmax(1, fmin(CELLS_PER_ITEM, cells_per_item));
        team = least(largest, s->lymphangions * rounded_up(s->cells, each));
    }
    /* Lymphangions side by side come first, since a part of each one's step cannot be shared. */
    p->subteams = rounded_up(s->lymphangions, rounded_up(s->lymphangions, team));
    p->parts = rounded_up(s->cells, rounded_up(s->cells, team / p->subteams));
}

static void choose_columns(const device *d, const spec *s, size_t members, int group, int largest,
                           bool teams, plan *p)
{
    int team = p->subteams * p->parts;
    /* Leaves a margin for what the driver itself keeps in local memory. */
    size_t room = team > 1 ? (size_t)d->local_memory / 16 * 15 : 0;
    p->columns = group                                                       ? group / team
                 : d->is_gpu || (scheme_of(s)->has_teams ? team > 1 : teams) ? WARP
                                                                             : 1;
    while (!group && p->columns > 1 &&
           (p->columns * team > largest || members < (size_t)(p->columns * p->width) * d->units ||
            (local_bytes(p, s, 1) <= room && local_bytes(p, s, p->columns) > room)))
        p->columns /= 2;
    p->in_local_memory = local_bytes(p, s, p->columns) <= room;
}

static lymphcl_code choose_capacity(const device *d, const spec *s, size_t members, int batch,
                                    plan *p)
{
    p->group_members = (size_t)p->columns * (size_t)p->width;
    /* On a CPU, enough vectors that a launch of 100 ms is a small part of each member's life. */
    double cells = (double)s->lymphangions * s->cells * p->columns;
    double groups = d->units * (d->is_gpu ? 16 : fmax(2, fmin(64, 1280 / cells)));
    double bytes = (double)(p->group_members * p->scalar_size) *
                   fmax((double)record_length(s), (double)plan_work_length(p, s));
    double room = fmin((double)d->largest_buffer, (double)d->memory / 6);
    if (bytes > room)
        return machine_error("one work-group of this vessel needs %.0f MB, and %s has room for "
                             "%.0f MB; use fewer cells, "
                             "or --width 1 --group 1",
                             bytes / 1e6, d->name, room / 1e6);
    groups = fmin(groups, fmax(1, fmin(room, 256e6) / bytes));
    p->capacity = batch ? (size_t)batch : (size_t)groups * p->group_members;
    p->capacity = p->capacity < members ? p->capacity : members;
    p->groups = (p->capacity + p->group_members - 1) / p->group_members;
    return LYMPHCL_OK;
}

static lymphcl_code limit_launches(const device *d, const spec *s, plan *p)
{
    /* Mesa's llvmpipe silently ends all loops once a work-item has made 65,535 turns in all. */
    int turns_per_step =
        s->lymphangions * (scheme_of(s)->turns_per_cell * s->cells + scheme_of(s)->other_turns);
    p->most_epochs =
        (strstr(d->name, "llvmpipe") ? 65535 / turns_per_step : MEGASTEP / 4) / p->epoch;
    if (p->most_epochs == 0)
        return machine_error(
            "%s cuts long loops short, and cannot run a vessel this large; use another --device",
            d->name);
    return LYMPHCL_OK;
}

lymphcl_code plan_make(const device *d, const spec *s, size_t members, const plan_request *request,
                       plan *p)
{
    bool teams = request->layout == LAYOUT_AUTO ? d->is_gpu || request->team > 1
                                                : request->layout == LAYOUT_TEAM;
    int native = (int)d->width[s->fp64],
        largest = request->group ? request->group : least(LARGEST_GROUP, (int)d->largest_group);
    if ((size_t)request->group > d->largest_group || request->team > largest)
        return bad_input("a group of %d and a team of %d do not fit: %s takes groups of up to %zu "
                         "work-items, and a "
                         "team lies within a group; lower --group or --team",
                         largest, request->team, d->name, d->largest_group);
    *p = (plan){.width = 1,
                .subteams = 1,
                .parts = 1,
                .scalar_size = s->fp64 ? sizeof(double) : sizeof(float)};
    if (request->width)
        p->width = request->width;
    else if (!d->is_gpu && !teams && native > 1 && native <= 16 && (native & (native - 1)) == 0)
        p->width = native;
    if (teams && scheme_of(s)->has_teams)
        choose_team(d, s, members, request->team, largest, p);
    choose_columns(d, s, members, request->group, largest, teams, p);
    /* A launch cannot be shorter than an epoch. */
    p->epoch = s->lymphangions * s->cells > 20000 ? 8 : scheme_of(s)->epoch;
    TRY(limit_launches(d, s, p));
    p->transfer_group = d->is_gpu ? least(64, (int)d->largest_group) : 1;
    return choose_capacity(d, s, members, request->batch, p);
}

/* Whether one value holds for every lymphangion of every member. */
static bool is_shared(const spec *s, parameter_id id)
{
    bool same = !spec_varies(s, id);
    for (int l = 1; l < s->lymphangions; l++)
        same = same && s->base[value_at(s, id, l)] == s->base[value_at(s, id, 0)];
    return same;
}

static void specialise_exponent(const spec *s, parameter_id id, const char *macro, buffer *options)
{
    double twice = 2 * s->base[value_at(s, id, 0)];
    /* At n = -1 the flux is a logarithm. Above z = 21, a^z alone could overflow a float. */
    if (is_shared(s, id) && twice == floor(twice) && twice != -2 && twice <= 42)
        buffer_printf(options, " -D%s=%d", macro, (int)twice);
}

static void define_pairs(const char *macro, const pair *pairs, int count, buffer *options)
{
    buffer_printf(options, " -D%s=", macro);
    for (int i = 0; i < count; i++)
        buffer_printf(options, "%d,%d,", pairs[i].at[UPSTREAM], pairs[i].at[DOWNSTREAM]);
}

void plan_build_options(const plan *p, const spec *s, buffer *options)
{
    const topology *t = &s->topology;
    buffer_printf(options,
                  "-cl-std=CL1.2 -cl-denorms-are-zero -w -DFP64=%d -DWIDTH=%d -DCOLUMNS=%d",
                  s->fp64, p->width, p->columns);
    buffer_printf(options,
                  " -DSUBTEAMS=%d -DPARTS=%d -DIN_LOCAL_MEMORY=%d -DEPOCH=%d -DTRANSFER_GROUP=%d",
                  p->subteams, p->parts, p->in_local_memory, p->epoch, p->transfer_group);
    buffer_printf(options, " -DLYMPHANGIONS=%d -DVALVES=%d -DCELLS=%d -DINLET=%d -DOUTLET=%d",
                  t->lymphangions, t->valves, s->cells, s->inlet, s->outlet);
    buffer_printf(options, " -DWAVEFORMS=%d -DNAPS=%d -DSCHEME_WORK=%d", spec_has_waveforms(s),
                  scheme_of(s)->naps, scheme_of(s)->work_length(s, p->subteams, p->parts));
    scheme_of(s)->build_options(s, options);
    if (!t->is_chain) {
        define_pairs("VALVES_OF", t->valves_of, t->lymphangions, options);
        define_pairs("NEIGHBOURS_OF", t->neighbours_of, t->valves, options);
    }
    specialise_exponent(s, PAR_tube_m, "TUBE_2M", options);
    specialise_exponent(s, PAR_tube_n, "TUBE_2N", options);
    specialise_exponent(s, PAR_tube_z, "TUBE_2Z", options);
}

short_text plan_text(const plan *p)
{
    short_text out;
    int team = p->subteams * p->parts;
    format_text(out.text, sizeof out.text, "%s, width %d, team %d, group %d%s",
                p->scalar_size == sizeof(double) ? "fp64" : "fp32", p->width, team,
                team * p->columns, p->in_local_memory ? ", local memory" : "");
    return out;
}
