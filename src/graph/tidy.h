/* Bringing rows that others wrote into the form that gb_slice promises. */
#ifndef GB_GRAPH_TIDY_H
#define GB_GRAPH_TIDY_H

#include "base/comm.h"
#include "graph/slice.h"

/* Local. Sorts each row and merges repeated entries, keeping the smallest weight. */
void gb_slice_tidy(gb_slice *slice);

/* Collective. True if every entry has its reverse, with the same weight. */
bool gb_slice_is_symmetric(gb_comm comm, const gb_slice *slice);

#endif
