/* Numbers that belong together, of which only some have a unit. The others are in the default unit,
 * which their writer may not have meant. */
#ifndef LYMPHCL_INPUT_UNIT_MIX_H
#define LYMPHCL_INPUT_UNIT_MIX_H

#include "base/buffer.h"

enum { UNIT_MIX_SHOWN = 6 };

/* Zero-initialise it. */
typedef struct {
    struct {
        char written[32];
        double value;
    } shown[UNIT_MIX_SHOWN + 2]; /* the first few, and the first of either kind */
    size_t count, shown_count;
    bool has_bare; /* other than 0, which is the same in every unit */
    double factor; /* of the first unit that is not the default; else 0 */
} unit_mix;

/* `value` is in the default unit. */
void unit_mix_add(unit_mix *mix, const char *written, double value, bool bare);
void unit_mix_warn(const unit_mix *mix, const char *place, const char *unit, buffer *warnings);

#endif
