/* The request to save progress and stop, which Slurm sends before a time limit or a preemption. */
#ifndef GB_BASE_STOP_H
#define GB_BASE_STOP_H

#include <stdbool.h>

/* From now on SIGUSR1, the warning of a time limit, sets the request. Work that cannot be saved
 * goes on, and may yet finish. */
void gb_stop_on_warning(void);

/* For work that can be saved: SIGTERM sets the request too, instead of ending the process. So does
 * SIGUSR2, which stands for SIGTERM on the way through a launcher. */
void gb_stop_on_signals(void);

/* Local. Ranks get the signal at different moments, so they must agree before they act on it. */
bool gb_stop_requested(void);

#endif
