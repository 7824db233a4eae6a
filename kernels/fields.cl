/* A member's fields, as the structs that the physics takes. */

FUNCTION mask is_sound(member m)
{
    return OWN(m, M_SOUND) != R(0.0);
}

FUNCTION total clock_of(member m)
{
    total t = {OWN(m, M_TIME), OWN(m, M_TIME + 1)};
    return t;
}

FUNCTION real steps_taken(member m)
{
    return OWN(m, M_MEGASTEPS) * (scalar)MEGASTEP + OWN(m, M_STEPS);
}

FUNCTION void advance_clock(member m, mask moving, real dt)
{
    total t = total_where(moving, total_add(clock_of(m), dt), clock_of(m));
    OWN(m, M_TIME) = t.sum;
    OWN(m, M_TIME + 1) = t.carry;
    OWN(m, M_WINDOW) += dt;
}

FUNCTION total total_of(member m, position l, position field)
{
    total t = {LYMPH(m, l, field), LYMPH(m, l, field + 1)};
    return t;
}

FUNCTION void put_total(member m, position l, position field, total t)
{
    LYMPH(m, l, field) = t.sum;
    LYMPH(m, l, field + 1) = t.carry;
}

FUNCTION void add_to_total(member m, position l, position field, real increment)
{
    put_total(m, l, field, total_add(total_of(m, l, field), increment));
}

FUNCTION tube tube_of(member m, position l)
{
    return (tube){LYMPH(m, l, L_tube_m), LYMPH(m, l, L_tube_n), LYMPH(m, l, L_tube_z),
                  LYMPH(m, l, L_tube_C), LYMPH(m, l, L_LOG2_C), LYMPH(m, l, L_N1),
                  LYMPH(m, l, L_FLUX_M), LYMPH(m, l, L_FLUX_N), LYMPH(m, l, L_FLUX_Z)};
}

FUNCTION efmc efmc_of(member m, position l)
{
    return (efmc){LYMPH(m, l, L_a1), LYMPH(m, l, L_a2),    LYMPH(m, l, L_a3),
                  LYMPH(m, l, L_b1), LYMPH(m, l, L_b2),    LYMPH(m, l, L_c1),
                  LYMPH(m, l, L_c2), LYMPH(m, l, L_k_rel), LYMPH(m, l, L_RADIUS2)};
}

FUNCTION stimulus_law stimulus_law_of(member m, position l)
{
    return (stimulus_law){LYMPH(m, l, L_K_CA1),     LYMPH(m, l, L_K_CA2), LYMPH(m, l, L_n_Ca),
                          LYMPH(m, l, L_PER_A_CA),  LYMPH(m, l, L_k_NO),  LYMPH(m, l, L_n_NO),
                          LYMPH(m, l, L_PER_TAU_NO)};
}

FUNCTION valve valve_of(member m, position j)
{
    return (valve){VALVE(m, j, V_M_rg), VALVE(m, j, V_AREA_RANGE), VALVE(m, j, V_K_vo),
                   VALVE(m, j, V_K_vc), VALVE(m, j, V_dp_open),    VALVE(m, j, V_dp_close),
                   VALVE(m, j, V_PUSH), VALVE(m, j, V_FRICTION),   VALVE(m, j, V_BERNOULLI)};
}

FUNCTION pacemaker pacemaker_of(member m, position l)
{
    return (pacemaker){total_of(m, l, L_V), total_of(m, l, L_W), total_of(m, l, L_STIMULUS),
                       total_of(m, l, L_S), LYMPH(m, l, L_SCALE)};
}

FUNCTION void put_pacemaker(member m, position l, mask where, pacemaker x)
{
    put_total(m, l, L_V, total_where(where, x.v, total_of(m, l, L_V)));
    put_total(m, l, L_W, total_where(where, x.w, total_of(m, l, L_W)));
    put_total(m, l, L_STIMULUS, total_where(where, x.stimulus, total_of(m, l, L_STIMULUS)));
    put_total(m, l, L_S, total_where(where, x.s, total_of(m, l, L_S)));
}

FUNCTION void put_scaled_pacemaker(member m, position l, mask where, pacemaker x, real exponent)
{
    put_pacemaker(m, l, where, x);
    SET_WHERE(where, LYMPH(m, l, L_SCALE), x.scale);
    SET_WHERE(where, LYMPH(m, l, L_EXPONENT), exponent);
}

FUNCTION void put_rescaled_pacemaker(member m, position l, mask where, pacemaker x)
{
    real exponent = pacemaker_rescale(&x, LYMPH(m, l, L_EXPONENT));
    put_scaled_pacemaker(m, l, where, x, exponent);
}

FUNCTION real stiffness_at(member m, position l, real s)
{
    return LYMPH(m, l, L_K_MIN) + s * LYMPH(m, l, L_K_RANGE);
}

FUNCTION real stiffness_of(member m, position l)
{
    return stiffness_at(m, l, LYMPH(m, l, L_S));
}

/* Keeps the first fault only. */
FUNCTION void raise_fault(member m, position l, mask where, real cause, real cell)
{
    where = where & (LYMPH(m, l, L_FAULT) == R(0.0));
    SET_WHERE(where, LYMPH(m, l, L_FAULT), cause);
    SET_WHERE(where, LYMPH(m, l, L_FAULT_CELL), cell);
}
