/* The top of a recording, in the layouts that a plain sheet's reader does not know. */
#ifndef LYMPHCL_RECORDING_LAYOUTS_H
#define LYMPHCL_RECORDING_LAYOUTS_H

#include "recording/columns.h"

/* LabChart's text: blocks of rows between tabs, each under lines such as "ChannelTitle=". */
typedef struct {
    sheet_row titles, units;
    double interval; /* between samples; NaN unless it is given */
} labchart_head;

bool is_labchart(const char *text);
/* Whether the row is a line of a block's head, which it then takes in. */
lymphcl_code labchart_take_line(labchart_head *h, const sheet_row *row, bool *is_head);
/* Gives the sheet its headings, by the block's first row. `has_time` is false if that has none. */
lymphcl_code labchart_make_header(const labchart_head *h, const sheet_row *first, sheet *s,
                                  bool *has_time);
void labchart_free(labchart_head *h);

/* The LabVIEW rig's: three lines, then seven numbers between blanks. If it is that, this opens the
 * sheet at its data and gives the roles their columns. */
lymphcl_code labview_open(sheet *s, size_t *positions, bool *is_labview);

#endif
