/* The file of a table, which is delimited text or a workbook, as UTF-8 text. */
#ifndef LYMPHCL_INPUT_TABLE_FILE_H
#define LYMPHCL_INPUT_TABLE_FILE_H

#include "input/tree.h"

/* Converts a file's bytes in place. `sheet` is the name of a workbook's sheet or its number from 1,
 * or "" for the first. `guessed` is as for decode_text(). */
lymphcl_code decode_table(buffer *text, const char *name, const char *sheet, buffer *warnings,
                          bool *guessed);
lymphcl_code read_table_file(const char *path, const char *sheet, buffer *warnings, buffer *text,
                             bool *guessed);
/* `n` is a path, or a map with the key 'file' and perhaps 'sheet'. */
lymphcl_code read_table_of(const node *n, buffer *warnings, buffer *text, bool *guessed);

#endif
