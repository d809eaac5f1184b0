/* Sums along circular linked lists whose nodes are spread over the ranks. The work is linear, and
 * the number of rounds grows with the square of the logarithm, however the links run. */
#ifndef GB_ALGORITHMS_CLOSENESS_RINGS_H
#define GB_ALGORITHMS_CLOSENESS_RINGS_H

#include "algorithms/closeness/exact_sum.h"
#include "base/comm.h"

/* Sums wrap, so they may stand for signed numbers. */
typedef struct gb_ring_value {
    gb_wide along;  /* becomes the sum over the nodes before this one, from the ring's start */
    gb_wide around; /* becomes the sum over the ring */
    int64_t most;   /* becomes the largest in the ring */
} gb_ring_value;

/* Collective. Nodes are numbered through the ranks in order; this rank has `count`, and next[i]
 * follows its node i. Where a ring starts depends on `next` alone. */
void gb_ring_sums(gb_comm comm, const int64_t *next, gb_ring_value *values, int64_t count);

#endif
