/* How an ensemble is laid out on a device, and the options that build its kernel.
 * kernels/layout.cl explains the terms. */
#ifndef LYMPHCL_ENGINE_PLAN_H
#define LYMPHCL_ENGINE_PLAN_H

#include "engine/devices.h"
#include "model/spec.h"

typedef enum { LAYOUT_AUTO, LAYOUT_MEMBER, LAYOUT_TEAM } layout_kind;
extern const char *const layout_names[]; /* ends with NULL */

/* Zeros leave the choice to plan_make(). */
typedef struct {
    int layout, width, team, group, batch;
} plan_request;

typedef struct {
    int width, columns, subteams, parts, epoch, transfer_group;
    int most_epochs; /* in one launch */
    bool in_local_memory;
    size_t scalar_size;
    size_t group_members; /* columns x width */
    size_t groups;        /* on the device at one time */
    size_t capacity;      /* members on the device at one time */
} plan;

/* The arithmetic depends on the layout, so all but `groups` and `capacity` follow from the device,
 * the request, the vessel and `members` alone, and never from how far a run has come. */
lymphcl_code plan_make(const device *d, const spec *s, size_t members, const plan_request *request,
                       plan *p);
/* The working memory of one member, in reals. */
size_t plan_work_length(const plan *p, const spec *s);
void plan_build_options(const plan *p, const spec *s, buffer *options);
short_text plan_text(const plan *p);

#endif
