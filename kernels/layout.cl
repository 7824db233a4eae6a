/* Where a member's numbers lie, and which work-item does what.
 *
 * A work-group advances COLUMNS reals of members. Their records are interleaved, so that
 * neighbouring work-items touch neighbouring addresses. Each column has a team of SUBTEAMS x PARTS
 * work-items: a subteam takes one lymphangion at a time and shares its cells among its parts. Part
 * 0 owns the lymphangion's other state, and the first owner leads the member.
 *
 * With a team of one there are no barriers and the loops below run over everything. */

#define TEAM (SUBTEAMS * PARTS)
#define ROW ROW_LENGTH(CELLS)
#define RECORD RECORD_LENGTH(LYMPHANGIONS, CELLS)
#define CELL_BLOCK (LYMPHANGIONS * CELL_FIELDS * ROW)
#define WORK WORK_LENGTH(LYMPHANGIONS, SUBTEAMS, PARTS, CELLS)

#if IN_LOCAL_MEMORY
#define SHARED __local
#else
#define SHARED __global
#endif

/* OpenCL's int wraps around, which keeps a CPU compiler from folding it into addresses. */
#if WIDTH > 1
typedef long position;
#else
typedef int position;
#endif

typedef struct {
    __global real *record;
    SHARED real *cells, *work;
    __global const scalar *waveforms; /* (time, pressure) pairs */
    __global scalar *traces;
    int trace_rows, trace_width; /* of one trace buffer */
    position subteam, part;
} member;

/* Constants where they can be: a compiler loses sight of a `member` that is passed to a call. */
FUNCTION position subteam_of(member m)
{
    return SUBTEAMS == 1 ? 0 : m.subteam;
}

FUNCTION position part_of(member m)
{
    return PARTS == 1 ? 0 : m.part;
}

/* Field f of item i, in a section of `count` items. A team keeps like fields together, for
 * coalescing; a lone work-item keeps an item together, for its cache. */
#define PLACE(at, count, fields, i, f)                                                             \
    ((at) + (TEAM > 1 ? (f) * (count) + (i) : (i) * (fields) + (f)))

#define OWN(m, f) (m).record[(f)*COLUMNS]
#define LYMPH(m, l, f) OWN(m, PLACE(LYMPHANGIONS_AT, LYMPHANGIONS, LYMPHANGION_FIELDS, l, f))
#define VALVE(m, j, f) OWN(m, PLACE(VALVES_AT(LYMPHANGIONS), LYMPHANGIONS + 1, VALVE_FIELDS, j, f))
#define IMPOSED(m, c, f)                                                                           \
    OWN(m, PLACE(IMPOSED_AT(LYMPHANGIONS), LYMPHANGIONS + 2, IMPOSED_FIELDS, c, f))
#define CELL(m, l, f, i) (m).cells[(((l)*CELL_FIELDS + (f)) * ROW + (i)) * COLUMNS]
#define FACE(m, f, i) (m).work[((subteam_of(m) * FACE_FIELDS + (f)) * ROW + (i)) * COLUMNS]
#define PART(m, f, p)                                                                              \
    (m).work[(SUBTEAMS * FACE_FIELDS * ROW + ((f)*SUBTEAMS + subteam_of(m)) * PARTS + (p)) *       \
             COLUMNS]
#define OPENING_BEFORE(m, j) (m).work[(WORK - 1 - (j)) * COLUMNS]

/* One member's value, out of the real that holds it. */
#define IN_LANE(place, k) ((__global scalar *)&(place))[k]
#define SET_WHERE(condition, place, value) ((place) = (condition) ? (real)(value) : (place))

/* A CPU overlaps two turns of a hot loop. A team overlaps work-items instead, and PoCL 3.1
 * miscompiles its unrolled loops. */
#if WIDTH > 1 && TEAM == 1
#define IN_PAIRS _Pragma("unroll 2")
#else
#define IN_PAIRS ROLLED
#endif

#define FOR_ALL_LYMPHANGIONS(l) ROLLED for (position l = 0; l < LYMPHANGIONS; l++)
#define FOR_MY_CELLS(m, i) IN_PAIRS for (position i = part_of(m); i < CELLS; i += PARTS)

FUNCTION int leads(member m)
{
    return subteam_of(m) == 0 && part_of(m) == 0;
}

FUNCTION void team_barrier(void)
{
    if (TEAM > 1)
        barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
}

FUNCTION mask is_sound(member m)
{
    return OWN(m, M_SOUND) != R(0.0);
}

FUNCTION total clock_of(member m)
{
    total t = {OWN(m, M_TIME), OWN(m, M_TIME + 1)};
    return t;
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

#define FIELDS_7(get, m, i, at)                                                                    \
    get(m, i, at), get(m, i, at + 1), get(m, i, at + 2), get(m, i, at + 3), get(m, i, at + 4),     \
        get(m, i, at + 5), get(m, i, at + 6)
#define FIELDS_9(get, m, i, at) FIELDS_7(get, m, i, at), get(m, i, at + 7), get(m, i, at + 8)

FUNCTION tube tube_of(member m, position l)
{
    return (tube){FIELDS_9(LYMPH, m, l, L_TUBE)};
}

FUNCTION efmc efmc_of(member m, position l)
{
    return (efmc){FIELDS_9(LYMPH, m, l, L_EFMC)};
}

FUNCTION stimulus_law stimulus_law_of(member m, position l)
{
    return (stimulus_law){FIELDS_7(LYMPH, m, l, L_STIMULUS_LAW)};
}

FUNCTION valve valve_of(member m, position j)
{
    return (valve){FIELDS_9(VALVE, m, j, V_LAW)};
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

FUNCTION void put_rescaled_pacemaker(member m, position l, mask where, pacemaker x)
{
    real exponent = pacemaker_rescale(&x, LYMPH(m, l, L_EXPONENT));
    put_pacemaker(m, l, where, x);
    SET_WHERE(where, LYMPH(m, l, L_SCALE), x.scale);
    SET_WHERE(where, LYMPH(m, l, L_EXPONENT), exponent);
}

FUNCTION real stiffness_of(member m, position l)
{
    return LYMPH(m, l, L_K_MIN) + LYMPH(m, l, L_S) * LYMPH(m, l, L_K_RANGE);
}

/* Keeps the first fault only. */
FUNCTION void raise_fault(member m, position l, mask where, real cause, real cell)
{
    where = where & (LYMPH(m, l, L_FAULT) == R(0.0));
    SET_WHERE(where, LYMPH(m, l, L_FAULT), cause);
    SET_WHERE(where, LYMPH(m, l, L_FAULT_CELL), cell);
}
