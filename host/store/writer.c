#include "store/writer.h"

#include <math.h>

bool writer_note(writer *w, lymphcl_code code)
{
    if (w->code == LYMPHCL_OK)
        w->code = code;
    return w->code == LYMPHCL_OK;
}

object_id writer_group(writer *w, const char *name)
{
    return w->code == LYMPHCL_OK ? w->methods->add_group(w, name) : -1;
}

static object_id add_dataset(writer *w, object_id group, const dataset_form *form, bool is_axis)
{
    object_id dataset = w->code == LYMPHCL_OK ? w->methods->add_dataset(w, group, form) : -1;
    if (form->units)
        writer_text_attribute(w, dataset, "units", form->units);
    writer_text_attribute(w, dataset, "long_name", form->long_name);
    if (w->code == LYMPHCL_OK)
        w->methods->link_axes(w, dataset, form, is_axis);
    return dataset;
}

object_id writer_add(writer *w, object_id group, const dataset_form *form)
{
    return add_dataset(w, group, form, false);
}

dataset_axis writer_add_axis(writer *w, object_id group, const dataset_form *form)
{
    return (dataset_axis){add_dataset(w, group, form, true), form->axes[0].length};
}

dataset_axis writer_add_even_axis(writer *w, object_id group, const char *name, const char *units,
                                  const char *long_name, size_t length, double first, double step)
{
    enum { BLOCK = 8192 };
    dataset_axis axis = writer_add_axis(
        w, group,
        &(dataset_form){
            name, units, long_name, units ? AS_DOUBLE : AS_INT, 1, {{-1, length}}, {BLOCK}});
    /* Dividing by a whole rate gives 0.07 where multiplying by the step gives 0.07000000000000001.
     */
    double rate = round(1 / step), values[BLOCK];
    bool is_whole_rate = fabs(rate * step - 1) < 1e-14;
    for (size_t start = 0; start < length; start += BLOCK) {
        size_t count = length - start < BLOCK ? length - start : BLOCK;
        for (size_t i = 0; i < count; i++)
            values[i] =
                first + (is_whole_rate ? (double)(start + i) / rate : (double)(start + i) * step);
        writer_write(w, axis.scale, AS_DOUBLE, &start, &count, values);
    }
    return axis;
}

void writer_write(writer *w, object_id dataset, value_type type, const size_t *start,
                  const size_t *count, const void *values)
{
    if (w->code == LYMPHCL_OK)
        w->methods->write(w, dataset, type, (selection){start, count, NULL}, values);
}

void writer_write_text(writer *w, object_id dataset, size_t position, const char *text)
{
    writer_write(w, dataset, AS_TEXT, &position, &(size_t){1}, &text);
}

void writer_read_back(writer *w, object_id dataset, const size_t *start, const size_t *count,
                      double *values)
{
    if (w->code == LYMPHCL_OK)
        w->methods->read_back(w, dataset, (selection){start, count, NULL}, values);
}

void writer_put_ensemble(writer *w, object_id dataset, resolved *ensemble)
{
    if (w->code == LYMPHCL_OK)
        w->methods->put_ensemble(w, dataset, ensemble);
}

void writer_text_attribute(writer *w, object_id object, const char *name, const char *text)
{
    if (w->code == LYMPHCL_OK)
        w->methods->put_attribute(w, object, name, AS_TEXT, 1, &text);
}

void writer_number_attribute(writer *w, object_id object, const char *name, double value)
{
    if (w->code == LYMPHCL_OK)
        w->methods->put_attribute(w, object, name, AS_DOUBLE, 1, &value);
}

void writer_whole_attribute(writer *w, object_id object, const char *name, size_t count,
                            const int *values)
{
    if (w->code == LYMPHCL_OK)
        w->methods->put_attribute(w, object, name, AS_INT, count, values);
}

void writer_name_values(writer *w, object_id dataset, const char *(*word)(int))
{
    int values[32], count = 0;
    buffer meanings = {0};
    for (; count < (int)COUNT_OF(values) && word(count); count++) {
        values[count] = count;
        buffer_printf(&meanings, "%s%s", count ? " " : "", word(count));
    }
    writer_note(w, buffer_check(&meanings));
    writer_whole_attribute(w, dataset, "flag_values", (size_t)count, values);
    writer_text_attribute(w, dataset, "flag_meanings", buffer_text(&meanings));
    buffer_free(&meanings);
}
