/* The kinds of picture, and what they are drawn from. */
#ifndef LYMPHCL_PLOT_PICTURES_H
#define LYMPHCL_PLOT_PICTURES_H

#include "console/report.h"
#include "plot/figure.h"

enum { MOST_SHOWN = 16 };

/* A varied parameter. In a grid, it takes `levels` values and changes every `stride` members. */
typedef struct {
    const char *name, *unit;
    size_t levels, stride;
} factor;

typedef struct {
    lymphcl_result *result;     /* NULL for an ensemble file */
    lymphcl_ensemble *ensemble; /* loaded when first needed */
    lymphcl_table *datasets;
    size_t members, lymphangions;
    factor *factors; /* in a grid, only the first of those that move together */
    size_t factor_count;
    bool is_grid, is_study, has_labels;
    double *statuses;
    size_t traced, samples, valves, cells; /* the last is 0 without fields */
    /* The user's choices */
    size_t lymphangion, member, trace;
    bool is_member_chosen;
    double time; /* NaN for the last */
    const char *indexes[MOST_SHOWN];
    size_t index_count;
} plot_source;

void source_open(plot_source *s, const char *path);
void source_close(plot_source *s);
lymphcl_ensemble *source_ensemble(plot_source *s);
/* NULL if there is no such index. */
const char *index_named(const plot_source *s, const char *name);
/* "stroke volume (nL)" */
const char *dataset_label(const plot_source *s, const char *name);
/* For every member, of the chosen lymphangion. The caller frees it. */
double *index_values(const plot_source *s, const char *name);
/* What tells a member from the others. The caller frees it. */
char *member_name(const plot_source *s, size_t member);

/* Failed members get a cross, and those that neither repeated nor completed get a ring. */
bool is_failed(const plot_source *s, size_t member);
bool is_unconverged(const plot_source *s, size_t member);
void explain_marks(figure *f, const plot_source *s);
/* A member without a y is marked at `floor`. */
void draw_marks(figure *f, const plot_source *s, const double *x, const double *y, double floor);

/* A footnote on the chosen member. */
void name_traced_member(figure *f, const plot_source *s, bool with_lymphangion);

void picture_maps(figure *f, plot_source *s);
void picture_curves(figure *f, plot_source *s);
void picture_members(figure *f, plot_source *s);
void picture_sample(figure *f, plot_source *s);
void picture_sensitivity(figure *f, plot_source *s);
void picture_traces(figure *f, plot_source *s);
void picture_loops(figure *f, plot_source *s);
void picture_phase(figure *f, plot_source *s);
void picture_fields(figure *f, plot_source *s);
void picture_profiles(figure *f, plot_source *s);
void picture_tube_law(figure *f, plot_source *s);
void picture_frequency(figure *f, plot_source *s);

/* The relaxed and the contracted law over a range of transmural pressure, raised by `offset`, as a
 * block of pressure, both areas and both diameters. */
int put_tube_law(figure *f, plot_source *s, size_t member, range pressures, double offset);

#endif
