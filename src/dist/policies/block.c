/* Equal ranges of vertices. Each rank keeps the rows that it read, so no edge travels. */
#include "dist/policy.h"

const gb_policy gb_policy_block = {
    .name = "block",
    .cut = GB_CUT_EQUAL_ROWS,
    .owner = gb_owner_of_slice,
};
