/* The datasets with one row for each member, written a block of members at a time. */
#include "design/design.h"
#include "model/outputs.h"
#include "store/write_network.h"
#include "store/write_windows.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    assembly *a;
    size_t block;
    object_id facts[FACT_COUNT], device, cycles, label, varied[MOST_VARIED],
        texts[MOST_TEXT_COLUMNS];
    buffer outcomes;
    double *devices, *rows, *column;
    buffer frame_bytes;
} member_writer;

static object_id add(member_writer *m, object_id group, const char *name, const char *units,
                     const char *long_name, value_type type, int rank)
{
    return writer_add(
        m->a->out, group,
        &(dataset_form){
            name, units, long_name, type, rank, {m->a->member, m->a->lymphangion}, {m->block}});
}

/* The first column of text is the labels too, whatever its name. */
static bool has_own_dataset(const design *d, size_t column)
{
    return strcmp(ITEMS(d->text_names, short_text)[column].text, "label") != 0;
}

static void add_datasets(member_writer *m)
{
    writer *w = m->a->out;
    const design *d = &m->a->spec->design;
    const object_id root = w->root;
    const value_type real = AS_DOUBLE, whole = AS_INT;
    if (d->labels.size)
        m->label = add(m, root, "label", NULL, "label from the table", AS_TEXT, 1);
    for (size_t k = 0; k < design_width(d); k++) {
        const varied *v = design_varied(d, k);
        const parameter *p = &parameters[v->target.id];
        m->varied[k] = add(m, root, target_name(&m->a->spec->topology, v->target).text, p->unit,
                           p->description, real, 1);
        writer_text_attribute(w, m->varied[k], "role", "parameter");
        if (d->kind == DESIGN_GRID && !v->joined)
            writer_whole_attribute(w, m->varied[k], "grid_levels", 1,
                                   &(int){(int)ITEM_COUNT(v->levels, double)});
    }
    for (int k = 0; k < INDEX_COUNT; k++) {
        m->a->index_sets[k] =
            add(m, root, indexes[k].name, indexes[k].unit, indexes[k].description, real, 2);
        writer_text_attribute(w, m->a->index_sets[k], "role", "index");
    }
    for (int k = 0; k < FACT_COUNT; k++) {
        const fact *f = &facts[k];
        m->facts[k] = add(m, root, f->name, f->unit, f->description,
                          f->kind == FACT_IS_REAL    ? real
                          : f->kind == FACT_IS_WHOLE ? whole
                                                     : AS_INT64,
                          1);
        if (f->word)
            writer_name_values(w, m->facts[k], f->word);
        if (k == FACT_STATUS)
            m->cycles = add(m, root, "cycles", "1", "complete cycles", whole, 2);
    }
    for (size_t k = 0; k < design_text_count(d); k++) {
        if (!has_own_dataset(d, k))
            continue;
        m->texts[k] = add(m, root, ITEMS(d->text_names, short_text)[k].text, NULL,
                          "text from the table", AS_TEXT, 1);
        writer_text_attribute(w, m->texts[k], "role", "text");
    }
    m->device = add(m, m->a->provenance, "device", NULL, "device that finished the member, or -1",
                    whole, 1);
}

static outcome *outcome_at(const member_writer *m, size_t i)
{
    return outcome_in(&m->outcomes, m->a->spec, i);
}

static lymphcl_code load_block(member_writer *m, size_t first, size_t count)
{
    const spec *s = m->a->spec;
    for (size_t i = 0; i < count; i++) {
        design_row(&s->design, first + i, m->rows + i * design_width(&s->design));
        uint64_t offset = m->a->outcome_offsets[first + i];
        m->devices[i] = -1;
        if (offset == 0) {
            outcome_blank(s, outcome_at(m, i));
            continue;
        }
        TRY(m->a->sink->methods->read(m->a->sink, s, offset, &m->frame_bytes));
        const frame *f = ITEMS(m->frame_bytes, frame);
        memcpy(outcome_at(m, i), frame_payload(f), outcome_size(s));
        m->devices[i] = f->source;
    }
    return LYMPHCL_OK;
}

static void write_texts(member_writer *m, object_id dataset, size_t column, size_t first,
                        size_t count)
{
    const char **texts = calloc(count, sizeof *texts);
    for (size_t i = 0; texts && i < count; i++)
        texts[i] = design_text(&m->a->spec->design, first + i, column);
    writer_note(m->a->out, texts ? LYMPHCL_OK : out_of_memory());
    writer_write(m->a->out, dataset, AS_TEXT, &first, &count, texts);
    free(texts);
}

static void write_block(member_writer *m, size_t first, size_t count)
{
    writer *w = m->a->out;
    const design *d = &m->a->spec->design;
    const size_t n = m->a->lymphangion.length, start[] = {first, 0}, shape[] = {count, n};
    for (size_t k = 0; k < design_width(d); k++) {
        for (size_t i = 0; i < count; i++)
            m->column[i] = m->rows[i * design_width(d) + k];
        writer_write(w, m->varied[k], AS_DOUBLE, start, shape, m->column);
    }
    for (int k = 0; k <= INDEX_COUNT; k++) {
        for (size_t i = 0; i < count * n; i++) {
            const lymphangion_outcome *own = &outcome_at(m, i / n)->lymphangions[i % n];
            m->column[i] = k < INDEX_COUNT ? own->values[k] : own->cycles;
        }
        writer_write(w, k < INDEX_COUNT ? m->a->index_sets[k] : m->cycles, AS_DOUBLE, start, shape,
                     m->column);
    }
    for (int which = 0; which < FACT_COUNT; which++) {
        for (size_t i = 0; i < count; i++)
            m->column[i] = outcome_at(m, i)->facts[which];
        writer_write(w, m->facts[which], AS_DOUBLE, start, shape, m->column);
    }
    writer_write(w, m->device, AS_DOUBLE, start, shape, m->devices);
    if (d->labels.size)
        write_texts(m, m->label, 0, first, count);
    for (size_t k = 0; k < design_text_count(d); k++)
        if (has_own_dataset(d, k))
            write_texts(m, m->texts[k], k, first, count);
}

void write_members(assembly *a)
{
    const size_t members = a->spec->design.members, n = (size_t)a->spec->lymphangions;
    const size_t block =
        outcomes_in_block(a->spec) < members ? outcomes_in_block(a->spec) : members;
    member_writer m = {.a = a, .block = block};
    m.devices = calloc(block, sizeof(double));
    m.rows = calloc(block * design_width(&a->spec->design) + 1, sizeof(double));
    m.column = calloc(block * n, sizeof(double));
    if (buffer_grow(&m.outcomes, block * outcome_size(a->spec)) && m.devices && m.rows &&
        m.column) {
        window_writer windows;
        network_writer network;
        add_datasets(&m);
        windows_begin(&windows, a, block);
        network_begin(&network, a, block);
        for (size_t first = 0; first < members && a->out->code == LYMPHCL_OK; first += block) {
            size_t count = members - first < block ? members - first : block;
            if (!writer_note(a->out, load_block(&m, first, count)))
                break;
            write_block(&m, first, count);
            windows_write(&windows, first, count, &m.outcomes);
            network_write(&network, first, count, &m.outcomes);
        }
        windows_end(&windows);
    } else {
        writer_note(a->out, out_of_memory());
    }
    buffer_free(&m.outcomes);
    free(m.devices);
    free(m.rows);
    free(m.column);
    buffer_free(&m.frame_bytes);
}
