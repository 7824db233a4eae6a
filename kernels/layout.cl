/* Where a member's numbers lie, and which work-item does what.
 *
 * A work-group advances COLUMNS reals of members. Their records are interleaved, so that
 * neighbouring work-items touch neighbouring addresses. Each column has a team of SUBTEAMS x PARTS
 * work-items: a subteam takes one lymphangion at a time and shares its cells among its parts. Part
 * 0 owns the lymphangion's other state, and the first owner leads the member.
 *
 * With a team of one there are no barriers and the loops below run over everything.
 *
 * With IN_LOCAL_MEMORY, a launch works on a copy there of all that a step touches: the cells, and
 * the first fields of the member, each lymphangion, each valve and each imposed pressure. Only the
 * ledgers stay in global memory. */

#define TEAM (SUBTEAMS * PARTS)
#define ROW ROW_LENGTH(CELLS)
#define IMPOSED_EXTERNAL ENDS
#define IMPOSED_COUNT (ENDS + LYMPHANGIONS)
/* A chain keeps nothing for its two vertices, and VERTICES is 0. */
#define NETWORK (VERTICES > 0)
#define RECORD (VERTICES_AT(LYMPHANGIONS, VALVES, ENDS, CELLS, WINDOWS) + VERTICES * VERTEX_FIELDS)
#define WORK (SCHEME_WORK + SHARED_WORK_LENGTH(LYMPHANGIONS, VALVES, GAPS, VERTICES, BONDS))

#if IN_LOCAL_MEMORY
#define SHARED __local
#else
#define SHARED __global
#endif

#if WORK_IN_REGISTERS
#define WORK_SPACE __private
#define WORK_STRIDE 1
#else
#define WORK_SPACE SHARED
#define WORK_STRIDE COLUMNS
#endif

/* OpenCL's int wraps around, which keeps a CPU compiler from folding it into addresses. */
#if WIDTH > 1
typedef long position;
#else
typedef int position;
#endif

typedef struct {
    __global real *record;
    SHARED real *state, *cells; /* the first is only used in local memory */
    WORK_SPACE real *work;
    __global const scalar *waveforms; /* (time, pressure) pairs */
    __global const int *graph;
    __global scalar *traces;
    int trace_rows, trace_width, trace_buffers;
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

#define OWN_LEDGER(m, f) (m).record[(f)*COLUMNS]
/* The item goes into the pointer first, so that a GPU holds one address for all its fields. */
#define STORED(m, at, count, fields, i, f)                                                         \
    (&OWN_LEDGER(m, PLACE(0, count, fields, i, 0)))[PLACE(at, count, fields, 0, f) * COLUMNS]
#define LEDGER(m, l, f) STORED(m, LYMPHANGIONS_AT, LYMPHANGIONS, LYMPHANGION_FIELDS, l, f)
#define STORED_VALVE(m, j, f) STORED(m, VALVES_AT(LYMPHANGIONS), VALVES, VALVE_FIELDS, j, f)
#define STORED_IMPOSED(m, c, f)                                                                    \
    STORED(m, IMPOSED_AT(LYMPHANGIONS, VALVES), IMPOSED_COUNT, IMPOSED_FIELDS, c, f)
#define WINDOW(m, w, f)                                                                            \
    OWN_LEDGER(m, WINDOWS_AT(LYMPHANGIONS, VALVES, ENDS, CELLS) + (w)*WINDOW_FIELDS + (f))
#define BEATS(m, w, l, f)                                                                          \
    OWN_LEDGER(m, BEATS_AT(LYMPHANGIONS, VALVES, ENDS, CELLS, WINDOWS) +                           \
                      ((w)*LYMPHANGIONS + (l)) * BEATS_FIELDS + (f))

#define VERTEX(m, x, f)                                                                            \
    OWN_LEDGER(m, VERTICES_AT(LYMPHANGIONS, VALVES, ENDS, CELLS, WINDOWS) + (x)*VERTEX_FIELDS + (f))

#if IN_LOCAL_MEMORY
#define LOCAL_VALVES_AT (STEP_MEMBER_FIELDS + LYMPHANGIONS * STEP_LYMPHANGION_FIELDS)
#define LOCAL_IMPOSED_AT (LOCAL_VALVES_AT + VALVES * STEP_VALVE_FIELDS)
#define LOCAL_CELLS_AT (LOCAL_IMPOSED_AT + IMPOSED_COUNT * STEP_IMPOSED_FIELDS)
#define CELL_ROWS STEP_CELL_FIELDS
#define OWN(m, f) (m).state[(f)*COLUMNS]
#define LOCAL(m, at, count, i, f) (&OWN(m, i))[((at) + (f) * (count)) * COLUMNS]
#define LYMPH(m, l, f) LOCAL(m, STEP_MEMBER_FIELDS, LYMPHANGIONS, l, f)
#define VALVE(m, j, f) LOCAL(m, LOCAL_VALVES_AT, VALVES, j, f)
#define IMPOSED(m, c, f) LOCAL(m, LOCAL_IMPOSED_AT, IMPOSED_COUNT, c, f)
#else
#define CELL_ROWS CELL_FIELDS
#define OWN OWN_LEDGER
#define LYMPH LEDGER
#define VALVE STORED_VALVE
#define IMPOSED STORED_IMPOSED
#endif

#define CELL(m, l, f, i) (m).cells[(((l)*CELL_ROWS + (f)) * ROW + (i)) * COLUMNS]
#define SCRATCH(m, i) (m).work[(i)*WORK_STRIDE]
#define OPENING_BEFORE(m, j) SCRATCH(m, SCHEME_WORK + (j))

/* One member's value, out of the real that holds it. */
#define IN_LANE(place, k) ((SHARED scalar *)&(place))[k]
#define SET_WHERE(condition, place, value) ((place) = (condition) ? (real)(value) : (place))

/* A CPU overlaps two turns of a hot loop. A team overlaps work-items instead, and PoCL 3.1
 * miscompiles its unrolled loops. */
#if WIDTH > 1 && TEAM == 1
#define IN_PAIRS _Pragma("unroll 2")
#else
#define IN_PAIRS ROLLED
#endif

/* An array stays in registers only if all its indexes are constants. */
#if WORK_IN_REGISTERS
#define OVER_WORK UNROLL
#define OVER_WORK_IN_PAIRS UNROLL
#else
#define OVER_WORK ROLLED
#define OVER_WORK_IN_PAIRS IN_PAIRS
#endif

#define FOR_ALL_LYMPHANGIONS(l) ROLLED for (position l = 0; l < LYMPHANGIONS; l++)
#define FOR_MY_SHARE(m, i, count)                                                                  \
    IN_PAIRS for (position i = subteam_of(m) * PARTS + part_of(m); i < (count); i += TEAM)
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
