/* Checking a stored result against its graph. */
#ifndef GB_JOB_RECHECK_H
#define GB_JOB_RECHECK_H

#include "base/comm.h"

/* Collective. `graph_path` is NULL for the graph that the result names. A wrong result is
 * GB_FAILED.
 * `*sampled` tells whether only a sample was checked. */
gb_status gb_recheck_result(gb_comm comm, const char *result_path, const char *graph_path,
                            bool *sampled);

#endif
