#include "fit/fit_state.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

/* The stored state is these, as they lie in memory. A change needs a new version. Version 1 has
 * neither that attribute nor a checksum, and its tally lacks the last cause of failure. */
enum { STATE_VERSION = 2, POPULATION_FIELDS = 12, TALLY_FIELDS = 12, FIRST_TALLY_FIELDS = 11 };
_Static_assert(sizeof(population) == POPULATION_FIELDS * sizeof(double), "a stored layout");
_Static_assert(sizeof(tally) == TALLY_FIELDS * sizeof(double), "a stored layout");

static short_text checksum_of(const sampler *s, const tally *t)
{
    uint64_t sum = XXH64(&s->rounds, sizeof s->rounds, 0);
    sum = XXH64(s->particles, particle_count(s) * particle_length(s) * sizeof(double), sum);
    sum = XXH64(s->populations, s->population_count * sizeof(population), sum);
    short_text out;
    format_text(out.text, sizeof out.text, "%016" PRIx64, XXH64(t, sizeof *t, sum));
    return out;
}

/* The last axis is its own, and counts its fields. */
static void put_part(writer *w, object_id group, dataset_form form, const char *axis, size_t fields,
                     const void *values)
{
    form.long_name = "for resuming";
    form.type = AS_DOUBLE;
    form.axes[form.rank++] = writer_add_even_axis(w, group, axis, NULL, "number", fields, 0, 1);
    writer_write(w, writer_add(w, group, &form), AS_DOUBLE, NULL, NULL, values);
}

void write_fit_state(writer *w, const sampler *s, const tally *t)
{
    const object_id group = writer_group(w, "sampler");
    const dataset_axis chain = writer_add_even_axis(
        w, group, "chain", NULL, "independent population", s->population_count, 0, 1);
    const dataset_axis draw =
        writer_add_even_axis(w, group, "draw", NULL, "particle", s->size, 0, 1);
    writer_whole_attribute(w, group, "format_version", 1, &(int){STATE_VERSION});
    writer_number_attribute(w, group, "rounds", s->rounds);
    writer_text_attribute(w, group, "checksum", checksum_of(s, t).text);
    put_part(w, group, (dataset_form){.name = "particles", .rank = 2, .axes = {chain, draw}},
             "particle_field", particle_length(s), s->particles);
    put_part(w, group, (dataset_form){.name = "populations", .rank = 1, .axes = {chain}},
             "population_field", POPULATION_FIELDS, s->populations);
    put_part(w, group, (dataset_form){.name = "tally"}, "tally_field", TALLY_FIELDS, t);
}

static bool is_plausible(const sampler *s)
{
    bool is_so = s->rounds >= 1 && s->rounds < 1e15;
    for (size_t n = 0; n < particle_count(s); n++) {
        const population *p = &s->populations[n / s->size];
        is_so &= p->stage == 0 || (p->beta > 0 && p->beta <= 1 && p->shared_sweeps >= 0 &&
                                   p->shared_sweeps <= s->rounds && isfinite(*particle_at(s, n)));
        for (size_t i = 0; i < AT_EXTRAS * s->prior.dimensions; i++)
            is_so &= isfinite(particle_part(s, n, AT_PRESENT)[i]) != 0;
    }
    return is_so;
}

static lymphcl_code read_sampler(lymphcl_result *r, const lymphcl_table *attributes, sampler *s,
                                 tally *t)
{
    const size_t origin[3] = {0}, fields = lymphcl_result_extent(r, "sampler/tally", 0);
    const bool is_first_version = fields == FIRST_TALLY_FIELDS;
    if (lymphcl_table_number(attributes, 0, "format_version") > STATE_VERSION)
        return bad_input("%s: a newer lymphcl began this fit; resume it with that one",
                         r->name.text);
    s->rounds = lymphcl_table_number(attributes, 0, "rounds");
    TRY(lymphcl_result_read_block(r, "sampler/particles", 3, origin,
                                  (size_t[]){s->population_count, s->size, particle_length(s)},
                                  NULL, s->particles));
    TRY(lymphcl_result_read_block(r, "sampler/populations", 2, origin,
                                  (size_t[]){s->population_count, POPULATION_FIELDS}, NULL,
                                  (double *)(void *)s->populations));
    TRY(lymphcl_result_read(r, "sampler/tally", (double *)(void *)t, TALLY_FIELDS));
    const char *stored = lymphcl_table_text(attributes, 0, "checksum");
    const bool is_whole =
        (is_first_version && !*stored) || strcmp(stored, checksum_of(s, t).text) == 0;
    return is_whole && is_plausible(s)
               ? LYMPHCL_OK
               : bad_input("%s: the sampler's state is damaged; restore the file from a copy",
                           r->name.text);
}

lymphcl_code read_fit_state(lymphcl_result *r, sampler *s, evaluator *e, double *seconds)
{
    lymphcl_table *t;
    TRY(lymphcl_result_attributes(r, "sampler", &t));
    const lymphcl_code code = read_sampler(r, t, s, &e->tally);
    lymphcl_table_free(t);
    TRY(code);
    TRY(lymphcl_result_attributes(r, "provenance", &t));
    *seconds = lymphcl_table_number(t, 0, "compute_seconds");
    buffer_add_text(&e->devices, lymphcl_table_text(t, 0, "devices"));
    lymphcl_table_free(t);
    return buffer_check(&e->devices);
}
