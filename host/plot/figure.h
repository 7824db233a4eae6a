/* A gnuplot script and its data file, as they are being written. */
#ifndef LYMPHCL_PLOT_FIGURE_H
#define LYMPHCL_PLOT_FIGURE_H

#include "console/console.h"

typedef struct {
    FILE *script, *data;
    const char *picture, *data_path, *title;
    int blocks; /* in the data file so far */
    int rows, columns, panels;
    double width, height, left, right, bottom, gap_x, gap_y; /* in pixels */
    bool in_plot, has_rows;
} figure;

/* Script text. Never pass it a user's text: that goes through say_text(). */
void say(figure *f, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* A string literal that gnuplot can only take as text. */
void say_text(figure *f, const char *text);
/* `set what "text"` */
void set_text(figure *f, const char *what, const char *text);
/* "name (unit)" in a static buffer, with the unit as it is printed. */
const char *with_unit(const char *name, const char *unit);
/* The start of a text, on one line. The caller frees it. */
char *shortened(const char *text, size_t most);
void say_tic(figure *f, size_t position, const char *text);

/* Starts a page of panels of a given size. Change the margins and gaps before it if need be. */
void begin_page(figure *f, int rows, int columns, double panel_width, double panel_height);
void begin_panels(figure *f, size_t count, double panel_width, double panel_height);
/* Puts the next panel's key into the right margin. */
void show_key(figure *f);
/* Sets the margins of a panel that covers some rows and columns. */
void place_panel(figure *f, int row, int column, int rows, int columns);
void next_panel(figure *f);
void footnote(figure *f, const char *text);

/* Data: rows of numbers, then end_block(), which returns the block's number. */
void put_row(figure *f, size_t count, const double *values);
#define ROW(f, ...)                                                                                \
    put_row(f, sizeof((double[]){__VA_ARGS__}) / sizeof(double), (double[]){__VA_ARGS__})
int end_block(figure *f);
/* Adds a block to the panel's plot command. `title` may be NULL. */
void draw(figure *f, int block, const char *title, const char *style, ...)
    __attribute__((format(printf, 4, 5)));
void end_panel(figure *f);

/* "lc ..." for line k of n: Okabe and Ito's colours, or a run through viridis if there are more. */
words colour(size_t k, size_t n);
void use_diverging_palette(figure *f);

typedef struct {
    double low, high;
} range;

range empty_range(void);
void widen(range *r, double value);
/* Makes sure that the range has some width, and adds a share of it at both ends. */
range padded(range r, double share);
/* A step of 1, 2 or 5 times a power of ten that cuts the range into about this many parts. */
double round_step(range r, double parts);
void set_axis(figure *f, const char *axis, range r, double parts);

#endif
