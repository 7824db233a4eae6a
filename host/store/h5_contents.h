#ifndef LYMPHCL_STORE_H5_CONTENTS_H
#define LYMPHCL_STORE_H5_CONTENTS_H

#include "store/h5.h"

/* Adds the rows of lymphcl_result_contents(). Returns false if the file is damaged. */
bool h5_list_contents(hid_t file, lymphcl_table *table);

#endif
