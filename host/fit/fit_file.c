#include "fit/fit_file.h"

#include "design/distribution.h"
#include "fit/fit_state.h"
#include "store/result_write.h"

#include <string.h>

typedef struct {
    writer *out;
    const posterior *posterior;
    const problem *problem;
    const sampler *sampler;
    object_id group;
    dataset_axis axes[3]; /* of that group's datasets */
    int rank;
    buffer values;
} fit_writer;

static void begin_group(fit_writer *f, const char *name)
{
    f->group = writer_group(f->out, name);
    f->rank = 0;
}

static void add_axis(fit_writer *f, const char *name, const char *long_name, size_t length,
                     double first)
{
    f->axes[f->rank++] =
        writer_add_even_axis(f->out, f->group, name, NULL, long_name, length, first, 1);
}

static void begin_draws(fit_writer *f, const char *name)
{
    begin_group(f, name);
    add_axis(f, "chain", "independent population", f->sampler->population_count, 0);
    add_axis(f, "draw", "particle", f->sampler->size, 0);
}

static void add_row_axis(fit_writer *f)
{
    add_axis(f, "row", "row of the data, from 1", f->problem->rows, 1);
}

static void add_value(fit_writer *f, double value)
{
    buffer_add(&f->values, &value, sizeof value);
}

static object_id put(fit_writer *f, const char *name, const char *units, const char *long_name,
                     value_type type, const void *values)
{
    dataset_form form = {
        .name = name, .units = units, .long_name = long_name, .type = type, .rank = f->rank};
    memcpy(form.axes, f->axes, sizeof f->axes);
    const object_id dataset = writer_add(f->out, f->group, &form);
    writer_write(f->out, dataset, type, NULL, NULL, values);
    return dataset;
}

/* Of the values that have been added. */
static object_id put_values(fit_writer *f, const char *name, const char *units,
                            const char *long_name)
{
    writer_note(f->out, buffer_check(&f->values));
    const object_id dataset = put(f, name, units, long_name, AS_DOUBLE, f->values.data);
    buffer_truncate(&f->values, 0);
    return dataset;
}

static void write_unknowns(fit_writer *f, bool is_prior)
{
    const problem *p = f->problem;
    begin_draws(f, is_prior ? "prior" : "posterior");
    for (size_t k = 0; k < p->unknown_count; k++) {
        const unknown *u = &p->unknowns[k];
        for (size_t n = 0; n < f->posterior->count; n++) {
            double drawn[MOST_UNKNOWNS];
            draw_point(f->posterior, n, is_prior, drawn);
            add_value(f, drawn[k]);
        }
        const object_id dataset = put_values(f, u->name.text, u->unit, u->description);
        writer_text_attribute(f->out, dataset, "role", k < p->fitted ? "parameter" : "noise");
        if (k < p->fitted)
            writer_text_attribute(f->out, dataset, "prior", distribution_names[u->prior.kind]);
    }
}

static void write_sample_stats(fit_writer *f)
{
    const posterior *q = f->posterior;
    begin_draws(f, "sample_stats");
    for (size_t n = 0; n < q->count; n++) {
        double sum = *particle_at(f->sampler, n);
        for (size_t k = 0; k < f->problem->fitted; k++)
            sum +=
                distribution_log_density(&f->problem->unknowns[k].prior, posterior_point(q, n)[k]);
        add_value(f, sum);
    }
    put_values(f, "lp", "1", "logarithm of the parameters' posterior density, up to a constant");
    for (size_t n = 0; n < q->count; n++)
        add_value(f, f->sampler->populations[n / f->sampler->size].beta);
    put_values(f, "beta", "1", "power of the likelihood; 1 at the posterior");
    for (size_t n = 0; n < q->count; n++) {
        const population *own = &f->sampler->populations[n / f->sampler->size];
        add_value(f, own->beta == 1 ? own->log_evidence : NAN);
    }
    put_values(f, "log_marginal_likelihood", "1", "the population's estimate of the log evidence");
}

enum { LOG_LIKELIHOOD, PREDICTED, WITH_NOISE };

static void write_by_row(fit_writer *f, int kind)
{
    static const char *const groups[] = {"log_likelihood", "predicted", "posterior_predictive"};
    const problem *p = f->problem;
    begin_draws(f, groups[kind]);
    add_row_axis(f);
    for (const series *m = p->series; m < p->series + p->series_count; m++) {
        for (size_t n = 0; n < f->posterior->count; n++) {
            const double *point = posterior_point(f->posterior, n),
                         *model = predictions_of(f->posterior, n, m);
            stream r = stream_for(f->sampler, FOR_NOISE, m->quantity, n);
            for (size_t row = 0; row < p->rows; row++)
                add_value(f, kind == LOG_LIKELIHOOD ? log_likelihood_of(m, row, point, model[row])
                             : kind == PREDICTED
                                 ? model[row]
                                 : model[row] + noise_sd(m, row, point) * stream_normal(&r));
        }
        const output *what = quantity_info(m->quantity);
        put_values(f, what->name, kind == LOG_LIKELIHOOD ? "1" : what->unit, what->description);
    }
}

/* ArviZ takes a group's only variable for the log-likelihood of all the data. So this is that
 * variable, and those of the single indexes are declared to be coordinates. */
static void write_joint_likelihood(fit_writer *f)
{
    const problem *p = f->problem;
    f->rank--;
    add_axis(f, "measurement", "cell of the data that is not empty, by index and then by row",
             problem_observations(p), 0);
    for (size_t n = 0; n < f->posterior->count; n++)
        for (const series *m = p->series; m < p->series + p->series_count; m++)
            for (size_t row = 0; row < p->rows; row++)
                if (!isnan(m->values[row]))
                    add_value(f, log_likelihood_of(m, row, posterior_point(f->posterior, n),
                                                   predictions_of(f->posterior, n, m)[row]));
    put_values(f, "all", "1", "every measurement");
    buffer names = {0};
    for (const series *m = p->series; m < p->series + p->series_count; m++)
        buffer_printf(&names, "%s%s", names.size ? " " : "", quantity_info(m->quantity)->name);
    writer_note(f->out, buffer_check(&names));
    writer_text_attribute(f->out, f->group, "coordinates", buffer_text(&names));
    buffer_free(&names);
}

static void write_data(fit_writer *f)
{
    const problem *p = f->problem;
    const spec *s = p->ensemble->spec;
    begin_group(f, "observed_data");
    add_row_axis(f);
    for (const series *m = p->series; m < p->series + p->series_count; m++) {
        const output *what = quantity_info(m->quantity);
        put(f, what->name, what->unit, what->description, AS_DOUBLE, m->values);
    }
    begin_group(f, "constant_data");
    add_row_axis(f);
    for (size_t k = 0; k < condition_count(p, s); k++) {
        const target t = design_varied(&s->design, p->fitted + k)->target;
        for (size_t row = 0; row < p->rows; row++)
            add_value(f, conditions_of(p, s, row)[k]);
        const object_id dataset = put_values(f, target_name(&s->topology, t).text,
                                             parameters[t.id].unit, parameters[t.id].description);
        writer_text_attribute(f->out, dataset, "role", "parameter");
    }
    for (const series *m = p->series; m < p->series + p->series_count; m++) {
        char name[32];
        format_text(name, sizeof name, "%s_sd", quantity_info(m->quantity)->name);
        if (m->noise != NOISE_ESTIMATED)
            put(f, name, quantity_info(m->quantity)->unit, "SD of the noise", AS_DOUBLE, m->sds);
    }
}

static void write_summary(fit_writer *f)
{
    static const struct {
        const char *name, *description;
        size_t offset;
    } columns[] = {
        {"mean", "mean", offsetof(marginal, mean)},
        {"sd", "standard deviation", offsetof(marginal, sd)},
        {"median", "median", offsetof(marginal, median)},
        {"low", "2.5th percentile", offsetof(marginal, low)},
        {"high", "97.5th percentile", offsetof(marginal, high)},
        {"ess", "effective sample size", offsetof(marginal, diagnosis.ess)},
        {"r_hat", "agreement of the populations; 1 at best", offsetof(marginal, diagnosis.r_hat)}};
    const problem *p = f->problem;
    const char *names[MOST_UNKNOWNS], *units[MOST_UNKNOWNS];
    for (size_t k = 0; k < p->unknown_count; k++) {
        names[k] = p->unknowns[k].name.text;
        units[k] = p->unknowns[k].unit;
    }
    begin_group(f, "summary");
    add_axis(f, "unknown", "fitted parameter or estimated noise", p->unknown_count, 0);
    put(f, "name", NULL, "its name", AS_TEXT, names);
    put(f, "unit", NULL, "its unit", AS_TEXT, units);
    for (size_t c = 0; c < COUNT_OF(columns); c++) {
        for (size_t k = 0; k < p->unknown_count; k++)
            buffer_add(&f->values, (const char *)&f->posterior->marginals[k] + columns[c].offset,
                       sizeof(double));
        put_values(f, columns[c].name, NULL, columns[c].description);
    }
}

static void write_findings(fit_writer *f, const buffer *remarks)
{
    const remark *all = ITEMS(*remarks, remark);
    const size_t count = ITEM_COUNT(*remarks, remark);
    begin_group(f, "findings");
    add_axis(f, "finding", "number", count, 0);
    for (int is_topic = 0; is_topic < 2; is_topic++) {
        for (size_t i = 0; i < count; i++)
            buffer_add(&f->values, &(const char *){is_topic ? all[i].topic : all[i].text},
                       sizeof(char *));
        writer_note(f->out, buffer_check(&f->values));
        put(f, is_topic ? "topic" : "text", NULL, is_topic ? "what it is about" : "in plain words",
            AS_TEXT, f->values.data);
        buffer_truncate(&f->values, 0);
    }
    for (size_t i = 0; i < count; i++)
        add_value(f, all[i].is_warning);
    put_values(f, "is_warning", NULL, "1 if it calls for action");
}

static void write_origin(fit_writer *f, const fit_report *report)
{
    const evaluator *e = report->evaluator;
    begin_group(f, "provenance");
    write_making(f->out, f->group, f->problem->ensemble->spec);
    writer_number_attribute(f->out, f->group, "compute_seconds", report->seconds);
    writer_number_attribute(f->out, f->group, "cell_updates", e->tally.cell_updates);
    writer_text_attribute(f->out, f->group, "devices", buffer_text(&e->devices));
    put(f, "ensemble", NULL, "the resolved ensemble file, with the data", AS_TEXT,
        &f->problem->yaml.data);
}

static void write_root(writer *w, const fit_report *report)
{
    const posterior *q = report->posterior;
    const tally *t = &report->evaluator->tally;
    const bool is_posterior = sampler_least_beta(q->sampler) == 1;
    const estimate evidence =
        is_posterior ? sampler_log_evidence(q->sampler) : (estimate){NAN, NAN};
    writer_whole_attribute(w, w->root, "format_version", 1, &(int){FIT_FORMAT_VERSION});
    writer_text_attribute(w, w->root, "source", "lymphcl " LYMPHCL_VERSION);
    writer_text_attribute(w, w->root, "kind", "fit");
    writer_text_attribute(w, w->root, "title", buffer_text(&q->problem->ensemble->spec->title));
    writer_whole_attribute(w, w->root, "partial", 1, &(int){!is_posterior});
    writer_whole_attribute(w, w->root, "converged", 1, &(int){report->ending == FIT_CONVERGED});
    writer_number_attribute(w, w->root, "log_evidence", evidence.value);
    writer_number_attribute(w, w->root, "log_evidence_error", evidence.standard_error);
    writer_number_attribute(w, w->root, "members", t->members);
    writer_number_attribute(w, w->root, "failed_members", tally_failed_members(t));
}

void write_fit(const fit_report *report, writer *w)
{
    const posterior *q = report->posterior;
    fit_writer f = {.out = w, .posterior = q, .problem = q->problem, .sampler = q->sampler};
    write_root(w, report);
    write_unknowns(&f, false);
    write_unknowns(&f, true);
    write_sample_stats(&f);
    write_by_row(&f, LOG_LIKELIHOOD);
    write_joint_likelihood(&f);
    write_by_row(&f, PREDICTED);
    write_by_row(&f, WITH_NOISE);
    write_data(&f);
    write_summary(&f);
    write_findings(&f, report->remarks);
    write_fit_state(w, q->sampler, &report->evaluator->tally);
    write_origin(&f, report);
    buffer_free(&f.values);
}
