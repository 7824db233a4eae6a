#include "engine/meter.h"

#include "base/system.h"

#include <math.h>

lymphcl_progress meter_read(meter *m, size_t finished, double under_way, size_t held)
{
    const spec *s = m->spec;
    double members = (double)s->design.members, here = (double)(finished - m->finished_before);
    /* A member that stops when periodic is measured against the others, not against the cap. */
    double usual_time = s->stop == STOP_TIME ? s->t_end : here > 0 ? m->finished_time / here : 20;
    double partly = fmin(under_way * s->t_end / fmax(fmin(usual_time, s->t_end), 1e-9),
                         (s->stop == STOP_TIME ? 1 : 0.7) * (double)held);
    m->shown = fmax(m->shown, ((double)finished + partly) / members);
    double seconds = m->began > 0 ? seconds_now() - m->began : 0;
    if (seconds < 0.3)
        m->first_fraction = m->shown;
    double gained = m->shown - m->first_fraction;
    double left = seconds > 1 && gained > 0 ? (seconds - 0.3) * (1 - m->shown) / gained : NAN;
    return (lymphcl_progress){s->design.members,
                              finished,
                              m->shown,
                              seconds,
                              finished == s->design.members ? 0 : left,
                              seconds > 0 ? m->cell_updates / seconds : 0,
                              .is_verifying = 0};
}
