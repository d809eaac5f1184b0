/* The part of Borůvka's method that needs no other rank. */
#ifndef GB_ALGORITHMS_MST_INTERIOR_H
#define GB_ALGORITHMS_MST_INTERIOR_H

#include "algorithms/mst/mst.h"

/* Edges that join two components, each of which is named by one of its rows. Release both arrays.
 */
typedef struct gb_candidates {
    gb_forest_edge *edges;
    int64_t *ends; /* [2 * count] */
    int64_t count;
} gb_candidates;

/* Local. A component that shares no vertex with another rank has all its edges here, so its
 * lightest is certain. Adds all such edges of the local forest to `forest`, and returns the rest.
 */
gb_candidates gb_contract_interior(const gb_part *part, const gb_local_edge *local,
                                   gb_forest *forest);

#endif
