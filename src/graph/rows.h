/* The local half of assembly: a rank's own edges become sorted rows without repeats. */
#ifndef GB_GRAPH_ROWS_H
#define GB_GRAPH_ROWS_H

#include "graph/assemble.h"

/* Releases `edges` and sets the arrays of `slice`, whose size and rows are set already. */
gb_merge_fault gb_build_rows(gb_edges *edges, bool mirror, gb_type weight_type, gb_merge merge,
                             gb_slice *slice);

#endif
