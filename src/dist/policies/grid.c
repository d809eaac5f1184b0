/* 2D blocks of edges. The ranks form the squarest grid that their number allows, and an edge lies
 * in the grid row of its source's owner and the grid column of its target's. A rank then talks only
 * to its own row and column: about 2 sqrt(P) peers. A prime P gives one column, which is
 * `balanced`. */
#include "dist/policy.h"

static void holder(int ranks, int owner, int *as_source, int *as_target) {
    int columns = 1;
    for (int divisor = 2; divisor * divisor <= ranks; divisor++)
        if (ranks % divisor == 0)
            columns = divisor;
    *as_target = owner % columns;
    *as_source = owner - *as_target;
}

const gb_policy gb_policy_grid = {
    .name = "grid",
    .cut = GB_CUT_EQUAL_WORK,
    .owner = gb_owner_of_slice,
    .holder = holder,
};
