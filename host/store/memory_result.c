#include "store/memory_result.h"

#include "base/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Every text is an offset into the result's `texts`, where 0 is the empty one. */
typedef struct {
    object_id group;
    size_t name;
    int rank; /* negative for a group */
    size_t lengths[MOST_AXES];
    object_id scales[MOST_AXES];
    value_type type;
    bool is_axis;
    double *values;     /* for texts, their offsets */
    resolved *ensemble; /* whose text is its one value; or NULL */
} object;

typedef struct {
    object_id owner;
    size_t name, text;
    bool is_text;
    double number;
} attribute;

struct memory_result {
    lymphcl_result base;
    buffer objects, attributes, texts;
};

static object *object_at(const memory_result *m, object_id id)
{
    return &ITEMS(m->objects, object)[id];
}

static size_t size_of(const object *o)
{
    size_t size = 1;
    for (int i = 0; i < o->rank; i++)
        size *= o->lengths[i];
    return size;
}

/* The places of a selection's values, in order. */
typedef struct {
    size_t left, place;
    size_t at[MOST_AXES], count[MOST_AXES], step[MOST_AXES];
    int rank;
} walk;

static walk walk_over(const object *o, selection part)
{
    walk w = {.left = 1, .rank = o->rank};
    size_t size = 1;
    for (int i = o->rank; i-- > 0; size *= o->lengths[i]) {
        w.count[i] = part.start ? part.count[i] : o->lengths[i];
        w.step[i] = size * (part.start && part.stride ? part.stride[i] : 1);
        w.place += part.start ? size * part.start[i] : 0;
        w.left *= w.count[i];
    }
    return w;
}

static void walk_on(walk *w)
{
    w->left--;
    for (int i = w->rank; i-- > 0;) {
        w->place += w->step[i];
        if (++w->at[i] < w->count[i])
            return;
        w->place -= w->step[i] * w->count[i];
        w->at[i] = 0;
    }
}

static void copy_out(const object *o, selection part, double *values)
{
    for (walk w = walk_over(o, part); w.left > 0; walk_on(&w))
        *values++ = o->values[w.place];
}

/* ---- Reading ---- */

/* -1 if there is nothing at that path. */
static object_id find(const memory_result *m, const char *path)
{
    object_id found = 0;
    const object_id count = (object_id)ITEM_COUNT(m->objects, object);
    for (size_t length; *(path += strspn(path, "/")); path += length) {
        length = strcspn(path, "/");
        object_id id = 1;
        for (; id < count; id++) {
            const char *name = m->texts.data + object_at(m, id)->name;
            if (object_at(m, id)->group == found && strncmp(name, path, length) == 0 &&
                !name[length])
                break;
        }
        if (id == count)
            return -1;
        found = id;
    }
    return found;
}

static int shape(lymphcl_result *r, const char *name, size_t *lengths)
{
    const memory_result *m = (memory_result *)r;
    const object_id id = find(m, name);
    if (id < 0)
        return -1;
    memcpy(lengths, object_at(m, id)->lengths, sizeof object_at(m, id)->lengths);
    return object_at(m, id)->rank;
}

static bool read_numbers(lymphcl_result *r, const char *name, selection part, double *values)
{
    const memory_result *m = (memory_result *)r;
    const object *o = object_at(m, find(m, name));
    if (o->type != AS_TEXT)
        copy_out(o, part, values);
    return o->type != AS_TEXT;
}

static bool read_texts(lymphcl_result *r, const char *name, size_t first, size_t count,
                       lymphcl_table *table)
{
    const memory_result *m = (memory_result *)r;
    const object *o = object_at(m, find(m, name));
    for (size_t i = first; o->type == AS_TEXT && i < first + count; i++) {
        const char *text = m->texts.data + (size_t)o->values[i];
        if (o->ensemble && resolved_text(o->ensemble, &text) != LYMPHCL_OK)
            return false;
        table_add_row(table);
        table_put_text(table, "text", text);
    }
    return o->type == AS_TEXT;
}

static void put_attributes(const memory_result *m, object_id owner, lymphcl_table *table)
{
    for (size_t i = 0; i < ITEM_COUNT(m->attributes, attribute); i++) {
        const attribute *a = &ITEMS(m->attributes, attribute)[i];
        if (a->owner == owner && a->is_text)
            table_put_text(table, m->texts.data + a->name, m->texts.data + a->text);
        else if (a->owner == owner)
            table_put_number(table, m->texts.data + a->name, a->number);
    }
}

static bool attributes(lymphcl_result *r, const char *name, lymphcl_table *table)
{
    const memory_result *m = (memory_result *)r;
    const object_id id = find(m, name);
    put_attributes(m, id, table);
    return id >= 0;
}

static bool list(lymphcl_result *r, const char *name, lymphcl_table *table)
{
    const memory_result *m = (memory_result *)r;
    const object_id group = find(m, name);
    for (object_id id = 1; id < (object_id)ITEM_COUNT(m->objects, object); id++) {
        const object *o = object_at(m, id);
        if (o->group != group || o->rank < 0)
            continue;
        table_add_row(table);
        table_put_text(table, "name", m->texts.data + o->name);
        put_attributes(m, id, table);
        table_put_text(table, "role", o->is_axis ? "axis" : "other");
    }
    return true;
}

static bool contents(lymphcl_result *r, lymphcl_table *table)
{
    const memory_result *m = (memory_result *)r;
    for (object_id id = 1; id < (object_id)ITEM_COUNT(m->objects, object); id++) {
        const object *o = object_at(m, id);
        dataset_entry e = {.group = m->texts.data + object_at(m, o->group)->name,
                           .name = m->texts.data + o->name,
                           .type = o->type,
                           .rank = o->rank};
        for (int i = 0; i < o->rank; i++) {
            e.axes[i] = excerpt(m->texts.data + object_at(m, o->scales[i])->name);
            e.lengths[i] = o->lengths[i];
        }
        if (o->rank >= 0)
            result_put_entry(table, &e);
    }
    return true;
}

static void free_result(lymphcl_result *r)
{
    memory_result *m = (memory_result *)r;
    for (size_t i = 0; i < ITEM_COUNT(m->objects, object); i++) {
        free(ITEMS(m->objects, object)[i].values);
        resolved_release(ITEMS(m->objects, object)[i].ensemble);
    }
    buffer_free(&m->objects);
    buffer_free(&m->attributes);
    buffer_free(&m->texts);
    free(m);
}

/* ---- Writing ---- */

static memory_result *result_of(writer *w)
{
    return ((memory_writer *)w)->result;
}

static size_t keep_text(writer *w, const char *text)
{
    buffer *texts = &result_of(w)->texts;
    const size_t offset = texts->size;
    buffer_add(texts, text, strlen(text) + 1);
    return writer_note(w, buffer_check(texts)) ? offset : 0;
}

static object_id add_object(writer *w, object o)
{
    buffer *objects = &result_of(w)->objects;
    buffer_add(objects, &o, sizeof o);
    if (objects->failed)
        free(o.values);
    writer_note(w, buffer_check(objects));
    return (object_id)ITEM_COUNT(*objects, object) - 1;
}

static object_id add_group(writer *w, const char *name)
{
    return add_object(w, (object){.name = keep_text(w, name), .rank = -1});
}

static object_id add_dataset(writer *w, object_id group, const dataset_form *form)
{
    object o = {group, keep_text(w, form->name), form->rank, .type = form->type};
    for (int i = 0; i < form->rank; i++)
        o.lengths[i] = form->axes[i].length;
    const size_t size = size_of(&o);
    o.values = calloc(size ? size : 1, sizeof(double));
    writer_note(w, o.values ? LYMPHCL_OK : out_of_memory());
    for (size_t i = 0; o.values && (form->type == AS_FLOAT || form->type == AS_DOUBLE) && i < size;
         i++)
        o.values[i] = NAN;
    return add_object(w, o);
}

static void link_axes(writer *w, object_id dataset, const dataset_form *form, bool is_axis)
{
    object *o = object_at(result_of(w), dataset);
    o->is_axis = is_axis;
    for (int i = 0; i < form->rank; i++)
        o->scales[i] = is_axis ? dataset : form->axes[i].scale;
}

static double value_of(writer *w, value_type type, const void *values, size_t i)
{
    switch (type) {
    case AS_TEXT:
        return (double)keep_text(w, ((const char *const *)values)[i]);
    case AS_INT:
        return ((const int *)values)[i];
    case AS_INT64:
        return (double)((const int64_t *)values)[i];
    case AS_SIZE:
        return (double)((const size_t *)values)[i];
    case AS_FLOAT:
        return ((const float *)values)[i];
    default:
        return ((const double *)values)[i];
    }
}

/* Readers only ever see attributes of one value. */
static void put_attribute(writer *w, object_id owner, const char *name, value_type type,
                          size_t count, const void *values)
{
    if (count != 1)
        return;
    const double value = value_of(w, type, values, 0);
    const attribute a = {owner, keep_text(w, name), type == AS_TEXT ? (size_t)value : 0,
                         type == AS_TEXT, value};
    buffer_add(&result_of(w)->attributes, &a, sizeof a);
    writer_note(w, buffer_check(&result_of(w)->attributes));
}

static void write_part(writer *w, object_id dataset, value_type type, selection part,
                       const void *values)
{
    const object *o = object_at(result_of(w), dataset);
    size_t i = 0;
    for (walk along = walk_over(o, part); along.left > 0; walk_on(&along))
        o->values[along.place] = value_of(w, type, values, i++);
}

static void read_back(writer *w, object_id dataset, selection part, double *values)
{
    copy_out(object_at(result_of(w), dataset), part, values);
}

static void put_ensemble(writer *w, object_id dataset, resolved *ensemble)
{
    object_at(result_of(w), dataset)->ensemble = resolved_share(ensemble);
}

void memory_result_begin(memory_writer *w)
{
    static const writer_methods writing = {add_group,  add_dataset, link_axes,   put_attribute,
                                           write_part, read_back,   put_ensemble};
    static const result_methods reading = {shape, read_numbers, read_texts, attributes,
                                           list,  contents,     free_result};
    *w = (memory_writer){{&writing, 0, LYMPHCL_OK}, malloc(sizeof(memory_result))};
    if (!w->result) {
        w->base.code = out_of_memory();
        return;
    }
    *w->result = (memory_result){.base = {.methods = &reading, .name = {"the result"}}};
    add_group(&w->base, "");
}

lymphcl_code memory_result_finish(memory_writer *w, lymphcl_result **result)
{
    if (w->base.code == LYMPHCL_OK)
        return result_identify(&w->result->base, result);
    if (w->result)
        free_result(&w->result->base);
    return w->base.code;
}
