/* Which kinds of picture suit what is to be drawn. */
#ifndef LYMPHCL_PLOT_KINDS_H
#define LYMPHCL_PLOT_KINDS_H

#include "plot/source.h"

typedef struct {
    const char *name, *needs;
    void (*draw)(figure *f, plot_source *s);
    bool can_compare;
} picture_kind;

/* The first that is apt is the default. */
typedef enum {
    WINDOWS,
    SENSITIVITY,
    MAPS,
    CURVES,
    NETWORK,
    PATH,
    PROFILES,
    TRACES,
    MEMBERS,
    SAMPLE,
    LOOPS,
    PHASE,
    FIELDS,
    TUBE_LAW,
    FREQUENCY,
    KINDS
} kind;
extern const picture_kind kinds[KINDS];

typedef enum { UNFIT, POSSIBLE, APT } fitness;

fitness fitness_of(kind k, const plot_source *s);
/* Prints those that are at least so fit. */
void list_kinds(const plot_source *s, const char *lead, fitness least, kind except);
/* By its name, or the default for NULL. */
kind choose_kind(const plot_source *s, const char *name);

#endif
