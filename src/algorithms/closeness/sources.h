/* Which masters are searched from, and in what order. */
#ifndef GB_ALGORITHMS_CLOSENESS_SOURCES_H
#define GB_ALGORITHMS_CLOSENESS_SOURCES_H

#include "algorithms/closeness/kernels.h"
#include "algorithms/closeness/question.h"

/* Collective. This rank's pivots, without those whose search would find nothing, in new memory.
 * Each run of `lanes` of them lies close together in the graph. */
gb_vertex *gb_closeness_sources(const gb_closeness_question *question, const gb_search_graph *graph,
                                int lanes, int64_t *count);

#endif
