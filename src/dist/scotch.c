#include "config.h"

#include "dist/scotch.h"

#if HAVE_PTSCOTCH

#include "base/memory.h"
#include "graph/assemble.h"

#include <stdio.h>

#include <ptscotch.h>

/* Coarsening has nothing to work with below this many vertices a part; the slices serve as well. */
enum { FEWEST_VERTICES_PER_PART = 8 };
static const double allowed_imbalance = 0.05;

/* What Scotch takes: undirected, without loops, in its own integer type. */
typedef struct scotch_graph {
    SCOTCH_Num *offsets, *targets, *loads;
} scotch_graph;

static scotch_graph convert(gb_comm comm, const gb_slice *slice) {
    gb_slice both_ways = {0};
    const gb_slice *rows = slice;
    if (slice->directed) {
        both_ways = (gb_slice){
            .vertices = slice->vertices,
            .directed = true,
            .first_row = slice->first_row,
            .rows = slice->rows,
            .offsets = gb_alloc_copy(slice->offsets, slice->rows + 1, sizeof(int64_t)),
            .targets =
                gb_array_convert(slice->targets, slice->offsets[slice->rows], slice->targets.type),
        };
        gb_slice_symmetrize(comm, &both_ways);
        rows = &both_ways;
    }
    scotch_graph graph = {GB_NEW_ZERO(SCOTCH_Num, rows->rows + 1),
                          GB_NEW(SCOTCH_Num, rows->offsets[rows->rows]),
                          GB_NEW(SCOTCH_Num, rows->rows)};
    SCOTCH_Num kept = 0;
    for (int64_t row = 0; row < rows->rows; row++) {
        for (int64_t entry = rows->offsets[row]; entry < rows->offsets[row + 1]; entry++)
            if (gb_get(rows->targets, entry) != rows->first_row + row)
                graph.targets[kept++] = (SCOTCH_Num)gb_get(rows->targets, entry);
        graph.offsets[row + 1] = kept;
        graph.loads[row] = (SCOTCH_Num)(1 + slice->offsets[row + 1] - slice->offsets[row]);
    }
    gb_slice_free(&both_ways);
    return graph;
}

static bool find_parts(gb_comm comm, scotch_graph graph, SCOTCH_Num rows, SCOTCH_Num *parts) {
    /* Scotch's own threads would call MPI side by side, and slow it down beside ours. */
    setenv("SCOTCH_PTHREAD_NUMBER", "1", 1);
    SCOTCH_randomReset();
    SCOTCH_Dgraph spread;
    SCOTCH_Strat strategy;
    SCOTCH_dgraphInit(&spread, comm.mpi);
    SCOTCH_stratInit(&strategy);
    SCOTCH_Num entries = graph.offsets[rows];
    bool failed = SCOTCH_dgraphBuild(&spread, 0, rows, rows, graph.offsets, NULL, graph.loads, NULL,
                                     entries, entries, graph.targets, NULL, NULL) != 0 ||
                  SCOTCH_stratDgraphMapBuild(&strategy, SCOTCH_STRATSPEED, comm.size, comm.size,
                                             allowed_imbalance) != 0;
    failed = gb_any(comm, failed) || SCOTCH_dgraphPart(&spread, comm.size, &strategy, parts) != 0;
    SCOTCH_stratExit(&strategy);
    SCOTCH_dgraphExit(&spread);
    return !gb_any(comm, failed);
}

gb_status gb_scotch_partition(gb_comm comm, const gb_slice *slice, int *owners) {
    int64_t entries = gb_sum(comm, slice->offsets[slice->rows]);
    if (slice->vertices < (int64_t)FEWEST_VERTICES_PER_PART * comm.size || entries == 0) {
        for (int64_t row = 0; row < slice->rows; row++)
            owners[row] = comm.rank;
        return GB_OK;
    }
    if (SCOTCH_numSizeof() != sizeof(SCOTCH_Num))
        return gb_fail(GB_FAILED,
                       "the PT-Scotch that was loaded has integers of another width than "
                       "the one built against; load the same module, or build again");
    if (2 * entries + slice->vertices > SCOTCH_NUMMAX)
        return gb_fail(GB_BAD_INPUT,
                       "this graph is too large for a 32-bit PT-Scotch; build against "
                       "a 64-bit one, or give parts = FILE");
    scotch_graph graph = convert(comm, slice);
    SCOTCH_Num *parts = GB_NEW_ZERO(SCOTCH_Num, slice->rows);
    bool found = find_parts(comm, graph, (SCOTCH_Num)slice->rows, parts);
    for (int64_t row = 0; row < slice->rows; row++)
        owners[row] = (int)parts[row];
    free(parts);
    free(graph.offsets);
    free(graph.targets);
    free(graph.loads);
    return found ? GB_OK
                 : gb_fail(GB_FAILED, "PT-Scotch could not partition the graph; give it more "
                                      "memory, or use parts = FILE or another policy");
}

#else

gb_status gb_scotch_partition(gb_comm comm, const gb_slice *slice, int *owners) {
    (void)comm, (void)slice, (void)owners;
    return gb_fail(GB_BAD_INPUT, "this build lacks PT-Scotch; give parts = FILE");
}

#endif
