/* The request to save progress and stop, which Slurm sends before a time limit or a preemption. */
#ifndef GB_BASE_STOP_H
#define GB_BASE_STOP_H

#include <stdbool.h>

/* From now on SIGUSR1 and SIGTERM set the request instead of ending the process. */
void gb_stop_on_signals(void);

/* Local. Ranks get the signal at different moments, so they must agree before they act on it. */
bool gb_stop_requested(void);

#endif
