/* Starting and stopping MPI. */
#ifndef GB_BASE_LAUNCH_H
#define GB_BASE_LAUNCH_H

#include "base/comm.h"

/* True under mpirun or srun; false when started bare, in a batch script too. */
bool gb_under_launcher(void);

/* Starts MPI under a launcher, or if `want_ucx`: a bare process has no need of it otherwise.
 * `want_ucx` selects Open MPI's UCX layer; without it the site's settings decide. */
gb_status gb_mpi_start(bool want_ucx);

/* Collective, and the last call of the program. Prints the error, once, and stops MPI. */
void gb_finish(gb_status status);

/* The layer that carries messages: "ucx", "ob1", ..., or "none" where MPI is not running. */
const char *gb_mpi_transport(void);

#endif
