/* Ranges of vertices with equal work. Each rank keeps the rows that it read, so no edge travels. */
#include "dist/policy.h"

const gb_policy gb_policy_balanced = {
    .name = "balanced",
    .cut = GB_CUT_EQUAL_WORK,
    .owner = gb_owner_of_slice,
};
