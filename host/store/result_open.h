#ifndef LYMPHCL_STORE_RESULT_OPEN_H
#define LYMPHCL_STORE_RESULT_OPEN_H

#include "base/system.h"
#include "store/h5.h"

struct lymphcl_result {
    path_text name;
    hid_t file;
    size_t members, lymphangions;
    bool is_partial;
};

/* The message for anything that HDF5 cannot give. */
#define damaged(r, what)                                                                           \
    bad_input(                                                                                     \
        "%s: cannot read '%s'; the file is damaged, so restore it or run the ensemble again",      \
        (r)->name.text, what)

#endif
