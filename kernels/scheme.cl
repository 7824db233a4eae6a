/* What a scheme provides. Its folder follows the shared files, and is compiled only when the host
 * defines SCHEME_ and its name. The host also defines SCHEME_WORK, its length of SCRATCH().
 *
 * The tube law, the valve, the pacemaker, the cycles, traces and naps are shared. */

/* One step of every member in the work-group; `step` counts from 0 in each epoch. It calls:
 *
 *   begin_step()         from the leader, with the step that the scheme can take
 *   OPENING_BEFORE()     to keep each valve's opening, before the valve moves
 *   advance_pacemaker()  and refresh_stimulus(), from each lymphangion's owner
 *   observe_flow()       and then close_step(), from that owner, once the cells are new */
FUNCTION void scheme_step(member m, int step);

/* At a cell's centre, between steps. Every scheme keeps the area there in C_AREA. */
FUNCTION real scheme_velocity(member m, position l, position i);
/* Over A0. */
FUNCTION real scheme_flow(member m, position l, position i);
