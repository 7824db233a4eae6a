/* What a scheme provides. Its folder follows the shared files, and is compiled only when the host
 * defines SCHEME_ and its name. The host also defines SCHEME_WORK, its length of SCRATCH(); NAPS,
 * which says whether it skips rests; and the STEP_ counts of the fields that its step touches.
 *
 * The tube law, the valve, the pacemaker, the cycles and traces are shared. */

/* One step of every member in the work-group; `step` counts from 0 in each epoch. After
 * begin_lymphangions(), the leader calls allow_step() and pass_time(). Before a valve moves, its
 * opening goes into OPENING_BEFORE(). Once a lymphangion's cells are new, its owner calls
 * observe_flow() and check_soundness(), and takes the step into the cycle. In a network, the leader
 * calls finish_ends() last. */
FUNCTION void scheme_step(member m, int step);

/* At a cell's centre, between steps. Every scheme keeps the area there in C_AREA. */
FUNCTION real scheme_velocity(member m, position l, position i);
/* Over A0. */
FUNCTION real scheme_flow(member m, position l, position i);
/* In a network: the flow through a valve's place that is being worked out, over its A0. */
FUNCTION real scheme_passing(member m, position j);
FUNCTION void scheme_set_passing(member m, position j, real flow);
/* How long after a switch of the pacemaker the scheme may take note of it. */
FUNCTION real scheme_lateness(member m);
/* By what share the indexes of like cycles may differ, since their steps fall differently. */
FUNCTION real scheme_scatter(member m);
