/* Which valve lies between which lymphangions. The host passes its table as lists of pairs,
 * upstream first. For a chain it passes none, and the answers fold into the addresses. */

#if defined(VALVES_OF) && defined(__OPENCL_C_VERSION__)
__constant int valves_of[LYMPHANGIONS * SIDES] = {VALVES_OF};
__constant int neighbours_of[VALVES * SIDES] = {NEIGHBOURS_OF};
#endif

FUNCTION position valve_at(position l, int side)
{
#ifdef VALVES_OF
    return valves_of[l * SIDES + side];
#else
    return l + side;
#endif
}

/* Only where the valve does not open out on that side. */
FUNCTION position neighbour_of(position j, int side)
{
#ifdef VALVES_OF
    return neighbours_of[j * SIDES + side];
#else
    return j + side - 1;
#endif
}

/* Whether an imposed pressure lies on that side of the valve. */
FUNCTION int opens_out(position j, int side)
{
#ifdef VALVES_OF
    return neighbour_of(j, side) == OUTSIDE;
#else
    return j == (side == UPSTREAM ? 0 : LYMPHANGIONS);
#endif
}

FUNCTION int ends_vessel(position l, int side)
{
    return opens_out(valve_at(l, side), side);
}

/* What is at one end of a lymphangion. Where that is no valve, the valve's place holds its flow. */
FUNCTION int end_kind(position l, int side)
{
    return !ends_vessel(l, side) ? END_VALVE : side == UPSTREAM ? INLET : OUTLET;
}

FUNCTION int is_valve(position j)
{
    return !(opens_out(j, UPSTREAM) && INLET != END_VALVE) &&
           !(opens_out(j, DOWNSTREAM) && OUTLET != END_VALVE);
}

FUNCTION position imposed_outside(int side)
{
    return side == UPSTREAM ? IMPOSED_INLET : IMPOSED_OUTLET;
}
