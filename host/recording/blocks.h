/* Recordings that come in blocks, each under lines that describe it: LabChart's text and LabVIEW's
 * .lvm. */
#ifndef LYMPHCL_RECORDING_BLOCKS_H
#define LYMPHCL_RECORDING_BLOCKS_H

#include "input/sheet.h"

typedef enum { NO_BLOCKS, LABCHART_BLOCKS, LVM_BLOCKS } block_kind;

typedef struct {
    block_kind kind;
    sheet_row titles, units, ranges;
    double interval; /* between samples; NaN unless it is given */
    bool is_open;    /* the last line of an .lvm head is still to come */
} block_head;

/* If the text has such blocks, this also readies the sheet for its rows. */
block_head open_blocks(sheet *s);
/* Whether the row is a line of a block's head, which it then takes in. */
lymphcl_code take_head_line(block_head *h, const sheet_row *row, bool *is_head);
/* Gives the sheet its headings, by the block's first row. `has_time` is false if that has none. */
lymphcl_code make_block_header(const block_head *h, const sheet_row *first, sheet *s,
                               bool *has_time);
void block_head_free(block_head *h);

#endif
