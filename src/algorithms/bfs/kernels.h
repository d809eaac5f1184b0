/* The local work of one level of a breadth-first search, on the CPU or on a GPU. */
#ifndef GB_ALGORITHMS_BFS_KERNELS_H
#define GB_ALGORITHMS_BFS_KERNELS_H

#include "algorithms/search/tree.h"
#include "dist/exchange.h"

/* The vertices of the newest level, as one rank sees them. */
typedef struct gb_bfs_level {
    int64_t masters;
    int64_t edges; /* that leave its masters and mirrors here; an estimate will do */
} gb_bfs_level;

typedef struct gb_bfs_kernels {
    gb_status (*create)(const gb_run *run, bool may_pull, void **work);
    void (*destroy)(void *work);

    /* `source` is the source's master or mirror here, or GB_NO_VERTEX. */
    gb_bfs_level (*start)(void *work, gb_vertex source);

    /* Each visits the masters and mirrors of `level` that this rank's edges lead to. A push follows
     * part->out from the frontier. A pull looks along part->in for any vertex visited before. */
    void (*push)(void *work, int32_t level);
    void (*pull)(void *work, int32_t level);

    /* With several ranks, before each exchange: a field of marks for all that this level has
     * visited so far, by the last exchange too. What arrives becomes visited, and its origin its
     * parent. */
    gb_field (*news)(void *work, int32_t level);

    /* Makes all that this level has visited the frontier. */
    gb_bfs_level (*advance)(void *work, int32_t level);

    /* Optional, for a lone rank after start(): runs every level, and returns how many rounds that
     * took. */
    int64_t (*run_alone)(void *work);

    /* Sets the tree's distances (GB_I32) and parents. */
    gb_status (*finish)(void *work, gb_tree *tree);
} gb_bfs_kernels;

extern const gb_bfs_kernels gb_bfs_cpu;

#endif
