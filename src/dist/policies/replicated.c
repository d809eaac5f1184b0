/* The whole graph once per node, in shared memory, with the searches shared out among the ranks.
 * Work that has no separate searches is shared out by vertices; a rank then needs only the rows
 * that it works on, and keeps only those. */
#include "dist/policy.h"

const gb_policy gb_policy_replicated = {
    .name = "replicated",
    .cut = GB_CUT_EQUAL_WORK,
    .owner = gb_owner_of_slice,
    .replicates = true,
};
