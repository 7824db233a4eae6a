/* The datasets with one row for each member, written a block of members at a time. */
#include "design/design.h"
#include "model/member.h"
#include "model/outputs.h"
#include "store/assembly.h"

#include <stdlib.h>
#include <string.h>

typedef enum {
    STATUS,
    CAUSE,
    FAILED_LYMPHANGION,
    FAILED_CELL,
    END_TIME,
    CELL_UPDATES,
    VOLUME_ERROR,
    DEVICE,
    FACTS
} fact;

typedef struct {
    assembly *a;
    size_t block;
    hid_t facts[FACTS], cycles, label, varied[MOST_VARIED];
    char *outcomes;
    double *devices, *rows, *column;
    buffer frame_bytes;
} member_writer;

static hid_t add(member_writer *m, hid_t group, const char *name, const char *units,
                 const char *long_name, hid_t type, int rank)
{
    return h5_add(
        &m->a->file, group,
        &(h5_dataset){
            name, units, long_name, type, rank, {m->a->member, m->a->lymphangion}, {m->block}});
}

static hid_t add_flags(member_writer *m, const char *name, const char *long_name,
                       const char *(*word)(int))
{
    h5_writer *w = &m->a->file;
    hid_t dataset = add(m, w->file, name, NULL, long_name, H5T_STD_I32LE, 1);
    int values[32], count = 0;
    buffer meanings = {0};
    for (; count < (int)COUNT_OF(values) && word(count); count++) {
        values[count] = count;
        buffer_printf(&meanings, "%s%s", count ? " " : "", word(count));
    }
    h5_note(w, buffer_check(&meanings));
    h5_whole_attribute(w, dataset, "flag_values", (size_t)count, values);
    h5_text_attribute(w, dataset, "flag_meanings", buffer_text(&meanings));
    buffer_free(&meanings);
    return dataset;
}

static void add_datasets(member_writer *m)
{
    h5_writer *w = &m->a->file;
    const design *d = &m->a->spec->design;
    const hid_t root = w->file, real = H5T_IEEE_F64LE, whole = H5T_STD_I32LE;
    if (d->labels.size)
        m->label = add(m, root, "label", NULL, "label from the table", 0, 1);
    for (size_t k = 0; k < design_width(d); k++) {
        const varied *v = design_varied(d, k);
        const parameter *p = &parameters[v->target.id];
        m->varied[k] = add(m, root, target_name(v->target).text, p->unit, p->description, real, 1);
        h5_text_attribute(w, m->varied[k], "role", "parameter");
        if (d->kind == DESIGN_GRID && !v->joined)
            h5_whole_attribute(w, m->varied[k], "grid_levels", 1,
                               &(int){(int)ITEM_COUNT(v->levels, double)});
    }
    for (int k = 0; k < INDEX_COUNT; k++) {
        m->a->index_sets[k] =
            add(m, root, indexes[k].name, indexes[k].unit, indexes[k].description, real, 2);
        h5_text_attribute(w, m->a->index_sets[k], "role", "index");
    }
    m->facts[STATUS] = add_flags(m, "status", "how the member ended", lymphcl_status_name);
    m->cycles = add(m, root, "cycles", "1", "complete cycles", whole, 2);
    m->facts[CELL_UPDATES] =
        add(m, root, "cell_updates", "1", "cell updates computed", H5T_STD_I64LE, 1);
    m->facts[END_TIME] =
        add(m, root, "end_time", "s", "time at which the member ended or failed", real, 1);
    m->facts[VOLUME_ERROR] =
        add(m, root, "volume_error", "1", "relative error of the volume balance", real, 1);
    m->facts[CAUSE] = add_flags(m, "failure_cause", "why the member failed", lymphcl_cause_name);
    m->facts[FAILED_LYMPHANGION] =
        add(m, root, "failure_lymphangion", NULL, "where it failed, or -1", whole, 1);
    m->facts[FAILED_CELL] =
        add(m, root, "failure_cell", NULL, "cell in which it failed, or -1", whole, 1);
    m->facts[DEVICE] = add(m, m->a->provenance, "device", NULL,
                           "device that finished the member, or -1", whole, 1);
}

static outcome *outcome_at(const member_writer *m, size_t i)
{
    return (void *)(m->outcomes + i * outcome_size(m->a->spec));
}

static lymphcl_code load_block(member_writer *m, size_t first, size_t count)
{
    const spec *s = m->a->spec;
    for (size_t i = 0; i < count; i++) {
        design_row(&s->design, first + i, m->rows + i * design_width(&s->design));
        uint64_t offset = m->a->outcome_offsets[first + i];
        m->devices[i] = -1;
        if (offset == 0) {
            outcome_blank(s, LYMPHCL_PENDING, outcome_at(m, i));
            continue;
        }
        TRY(journal_read_frame(m->a->journal, offset, &m->frame_bytes));
        const frame *f = ITEMS(m->frame_bytes, frame);
        memcpy(outcome_at(m, i), frame_payload(f), outcome_size(s));
        m->devices[i] = f->source;
    }
    return LYMPHCL_OK;
}

static double fact_of(const member_writer *m, size_t i, int which)
{
    const outcome *o = outcome_at(m, i);
    const double values[FACTS] = {o->status,       o->cause,     o->failed_lymphangion,
                                  o->failed_cell,  o->end_time,  (double)o->cell_updates,
                                  o->volume_error, m->devices[i]};
    return values[which];
}

static void write_block(member_writer *m, size_t first, size_t count)
{
    h5_writer *w = &m->a->file;
    const design *d = &m->a->spec->design;
    const size_t n = m->a->lymphangion.length, start[] = {first, 0}, shape[] = {count, n};
    for (size_t k = 0; k < design_width(d); k++) {
        for (size_t i = 0; i < count; i++)
            m->column[i] = m->rows[i * design_width(d) + k];
        h5_write(w, m->varied[k], H5T_NATIVE_DOUBLE, start, shape, m->column);
    }
    for (int k = 0; k <= INDEX_COUNT; k++) {
        for (size_t i = 0; i < count * n; i++) {
            const lymphangion_outcome *own = &outcome_at(m, i / n)->lymphangions[i % n];
            m->column[i] = k < INDEX_COUNT ? own->values[k] : own->cycles;
        }
        h5_write(w, k < INDEX_COUNT ? m->a->index_sets[k] : m->cycles, H5T_NATIVE_DOUBLE, start,
                 shape, m->column);
    }
    for (int which = 0; which < FACTS; which++) {
        for (size_t i = 0; i < count; i++)
            m->column[i] = fact_of(m, i, which);
        h5_write(w, m->facts[which], H5T_NATIVE_DOUBLE, start, shape, m->column);
    }
    if (!d->labels.size)
        return;
    const char **texts = calloc(count, sizeof *texts);
    for (size_t i = 0; texts && i < count; i++)
        texts[i] = design_label(d, first + i);
    h5_note(w, texts ? LYMPHCL_OK : out_of_memory());
    h5_write(w, m->label, 0, start, shape, texts);
    free(texts);
}

void write_members(assembly *a)
{
    const size_t members = a->spec->design.members, n = (size_t)a->spec->lymphangions;
    const size_t block = 16384 / n < members ? 16384 / n : members;
    member_writer m = {.a = a, .block = block};
    m.outcomes = calloc(block, outcome_size(a->spec));
    m.devices = calloc(block, sizeof(double));
    m.rows = calloc(block * design_width(&a->spec->design) + 1, sizeof(double));
    m.column = calloc(block * n, sizeof(double));
    if (m.outcomes && m.devices && m.rows && m.column) {
        add_datasets(&m);
        for (size_t first = 0; first < members && a->file.code == LYMPHCL_OK; first += block) {
            size_t count = members - first < block ? members - first : block;
            if (h5_note(&a->file, load_block(&m, first, count)))
                write_block(&m, first, count);
        }
    } else {
        h5_note(&a->file, out_of_memory());
    }
    free(m.outcomes);
    free(m.devices);
    free(m.rows);
    free(m.column);
    buffer_free(&m.frame_bytes);
}
