/* The threads of a rank. */
#ifndef GB_BASE_THREADS_H
#define GB_BASE_THREADS_H

#include "base/comm.h"

/* Collective. Sets this rank's thread count to `asked`, or for 0 to its share of the cores, and
 * warns once if threads must share cores. Returns the largest count of any rank. */
int gb_threads_configure(gb_comm comm, int asked);

/* Local. How many cores this process may run on. */
int gb_usable_cores(void);

#endif
