/* A table's columns of text, which label and group its members. */
#ifndef LYMPHCL_INPUT_TEXT_COLUMNS_H
#define LYMPHCL_INPUT_TEXT_COLUMNS_H

#include "model/spec.h"

/* Whether a column with this heading is text, even where it holds numbers. */
bool is_label_name(const char *name);
/* Adds one, under a name that suits a dataset and reads back from a resolved ensemble as it is. */
void add_text_column(spec *s, const char *heading_text);

#endif
