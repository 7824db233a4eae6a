/* The flux through a lymphangion's end, from the Riemann invariant that leaves through it:
 * q* / a* = u - side * integral of c(a) / a from the end cell's area to a*.
 * `side` is -1 at the upstream end and +1 at the downstream end. */

#define NEWTON_ITERATIONS 16
/* A correction this small is applied and ends the iteration; what it leaves is of its square. */
#define NEWTON_TOLERANCE R(1e-3)
#define CANNULA_TOLERANCE R(3e-4)

typedef struct {
    real a, q, u, c, momentum;
} end_cell;

typedef struct {
    real a, c;
    face_flux flux;
    mask unsettled;
} end_state;

FUNCTION end_cell end_cell_from(cell_state cell)
{
    real u = cell.q * cell.per_area;
    end_cell end = {cell.a, cell.q, u, root_of(cell.c2), cell.thrust + cell.q * u};
    return end;
}

FUNCTION end_cell end_cell_at(slic s, real a, real q)
{
    tube_point point = tube_at(s.law, s.k, a);
    return end_cell_from((cell_state){a, q, point.per_area, point.c2, point.thrust});
}

/* Newton's first step from the end cell, which needs nothing that is not known already. A valve
 * changes its flow so slowly that this step is usually the last. */
FUNCTION end_state valve_end_start(end_cell cell, scalar side, real flow, mask live)
{
    real speed = cell.u - side * cell.c, gain = flow - cell.q, change = gain / speed;
    end_state end = {cell.a + greater(R(-0.5) * cell.a, change),
                     cell.c,
                     {flow, cell.momentum + speed * gain},
                     live & !(fabs(change) <= NEWTON_TOLERANCE * cell.a)};
    return end;
}

/* One more Newton step for the lanes that need it. The integral is by the trapezoid rule, since a*
 * does not stray far from the cell. */
FUNCTION end_state valve_end_refine(end_state end, slic s, end_cell cell, scalar side)
{
    end_cell here = end_cell_at(s, end.a, end.flux.mass);
    real mean_slope = R(0.5) * (cell.c / cell.a + here.c / end.a);
    real u = cell.u - side * mean_slope * (end.a - cell.a);
    real change = (end.flux.mass - end.a * u) / (u - side * here.c);
    real momentum = here.momentum + (here.c * here.c - here.u * here.u) * change;
    mask moves = end.unsettled;
    end.unsettled = moves & !(fabs(change) <= NEWTON_TOLERANCE * end.a);
    end.a = moves ? end.a + greater(R(-0.5) * end.a, lesser(R(0.5) * end.a, change)) : end.a;
    end.c = moves ? here.c : end.c;
    end.flux.momentum = moves ? momentum : end.flux.momentum;
    return end;
}

/* Strides short enough for the steepest tube law, and enough of them to reach a collapse. */
#define STRIDE R(0.02)
#define MOST_STRIDES 400

/* Where the wave speed changes much between the cell and the end, one trapezoid misleads Newton's
 * method. This follows the invariant in short strides instead, as far as the wanted flow or the
 * sonic point, beyond which no state carries that flow. */
SELDOM end_state valve_end_search(end_state end, slic s, end_cell cell, scalar side, mask wanted)
{
    real a = cell.a, u = cell.u, c = cell.c, momentum = cell.momentum;
    mask seeks = wanted & (fabs(u) < c);
    ROLLED for (int turn = 0; turn < MOST_STRIDES && any_lane(seeks); turn++)
    {
        real change = (end.flux.mass - a * u) / (u - side * c);
        change = greater(-STRIDE * a, lesser(STRIDE * a, change));
        end_cell next = end_cell_at(s, a + change, end.flux.mass);
        u = seeks ? u - (side * R(0.5)) * (c / a + next.c / next.a) * change : u;
        a = seeks ? next.a : a;
        c = seeks ? next.c : c;
        momentum = seeks ? next.momentum : momentum;
        seeks &= (fabs(change) > NEWTON_TOLERANCE * a) & (fabs(u) < c);
    }
    end.a = wanted ? a : end.a;
    end.c = wanted ? (fabs(u) < c ? c : (real)R(0.0)) : end.c;
    end.flux.momentum = wanted ? momentum : end.flux.momentum;
    end.unsettled = seeks | (end.unsettled & !wanted);
    return end;
}

/* The state on the invariant at a given area. A pressure step can put that far from the cell's,
 * hence Simpson's rule. */
FUNCTION end_state state_at_area(slic s, end_cell cell, scalar side, real a)
{
    real middle = R(0.5) * (a + cell.a);
    real c = root_of(tube_at(s.law, s.k, a).c2);
    real c_middle = root_of(tube_at(s.law, s.k, middle).c2);
    real slopes = cell.c / cell.a + R(4.0) * c_middle / middle + c / a;
    real q = a * (cell.u - (side / R(6.0)) * slopes * (a - cell.a));
    end_state end = {a, c, {q, end_cell_at(s, a, q).momentum}, 0};
    return end;
}

#define SONIC_BISECTIONS 14

/* An imposed area. Where it would draw lymph out faster than waves travel, the outflow chokes: the
 * end takes the sonic state between the cell's area and the imposed one. Where it would drive lymph
 * in faster, as a step in pressure can, no wave leaves to say how fast, and the inflow is sonic. */
FUNCTION end_state cannula_end(slic s, end_cell cell, scalar side, real a, mask live)
{
    real subsonic = cell.a, supersonic = a;
    mask chokes = 0;
    end_state end;
    ROLLED for (int turn = 0; turn <= SONIC_BISECTIONS; turn++)
    {
        end = state_at_area(s, cell, side, a);
        mask too_fast = side * end.flux.mass > end.a * end.c;
        chokes |= live & too_fast;
        if (!any_lane(chokes))
            break;
        supersonic = too_fast ? a : supersonic;
        subsonic = too_fast ? subsonic : a;
        a = chokes ? R(0.5) * (subsonic + supersonic) : a;
    }
    real q = end.flux.mass, sonic = -side * end.a * end.c;
    mask rushes = -side * q > end.a * end.c;
    end.flux.mass = rushes ? sonic : q;
    end.flux.momentum =
        rushes ? end.flux.momentum + (sonic - q) * (sonic + q) / end.a : end.flux.momentum;
    return end;
}

FUNCTION end_state open_end(end_cell cell)
{
    end_state end = {cell.a, cell.c, {cell.q, cell.momentum}, 0};
    return end;
}

/* The invariant only leaves through the end while the flow there is subcritical. Flow that chokes
 * in a vessel sucked below its unstressed area counts as collapse. */
FUNCTION mask end_is_sound(end_state end, end_cell cell)
{
    return (fabs(end.flux.mass) < end.a * end.c) & (fabs(cell.u) < cell.c) & !end.unsettled;
}

/* A cannula copes with any flow, but the tube law may have no area for its pressure. */
FUNCTION mask cannula_is_sound(end_state end)
{
    return fabs(end.flux.momentum) < NEVER;
}

FUNCTION real end_fault(end_state end, end_cell cell)
{
    mask sucked = !((cell.a >= R(1.0)) & (end.a >= R(1.0)));
    real cause = end.unsettled ? (real)FAULT_NEWTON : (real)FAULT_SUPERCRITICAL;
    return sucked ? (real)FAULT_COLLAPSE : cause;
}
