#include "model/window.h"

#include "model/protocol.h"

#include <math.h>

typedef struct {
    protocol shortest, longest; /* by their hold */
    double rise;
} stepping;

static stepping stepping_of(const spec *s, const double *values)
{
    stepping all = {.shortest.stretch = INFINITY};
    for (int channel = 0; channel < channel_count(s); channel++) {
        const protocol p = protocol_of(s, values, channel_target(s, channel));
        if (!p.entry || p.entry->kind != PROTOCOL_STEPS)
            continue;
        all.shortest = p.stretch < all.shortest.stretch ? p : all.shortest;
        all.longest = p.stretch > all.longest.stretch ? p : all.longest;
        all.rise = fmax(all.rise, p.rise);
    }
    return all;
}

/* The vessel fills or drains after a step, so its calm is the second half of it. */
window window_of(const spec *s, const double *values, int number)
{
    if (!s->windows.are_steps) {
        const span given = ITEMS(s->windows.spans, span)[number];
        return (window){given.start, given.end, given.start, given.start};
    }
    const stepping steps = stepping_of(s, values);
    const double start = number * steps.longest.stretch, end = (number + 1) * steps.longest.stretch;
    const double risen = number > 0 ? start + steps.rise : start;
    return (window){start, end, risen, 0.5 * (risen + end)};
}

lymphcl_code windows_check(const spec *s, const double *values, target *culprit)
{
    if (!s->windows.are_steps)
        return LYMPHCL_OK;
    const stepping steps = stepping_of(s, values);
    if (!steps.longest.entry || !steps.shortest.entry)
        return bad_input(
            "'windows: steps' needs steps, but the design replaces them with a constant; "
            "list the windows as [[start, end], ...]");
    const target longest = steps.longest.entry->target;
    *culprit = (target){number_id(longest.id, NUMBER_hold), longest.item};
    if (steps.shortest.stretch != steps.longest.stretch)
        return bad_input("'windows: steps' needs one hold, but %s holds for %g s and %s for %g s; "
                         "make them alike (in a grid, 'p_in.hold, p_out.hold' moves both), or list "
                         "the windows as [[start, end], ...]",
                         target_name(&s->topology, steps.shortest.entry->target).text,
                         steps.shortest.stretch, target_name(&s->topology, longest).text,
                         steps.longest.stretch);
    if (steps.longest.stretch - steps.rise < SHORTEST_WINDOW)
        return bad_input("a rise of %g s leaves the window of a step of %g s empty; shorten the "
                         "rise, or lengthen the hold",
                         steps.rise, steps.longest.stretch);
    return LYMPHCL_OK;
}
