/* Row v on rank v mod P. This spreads hubs that stand together, at the price of all locality. */
#include "dist/policy.h"

static int owner(const gb_placement *placement, int64_t row) {
    return (int)(row % placement->comm.size);
}

const gb_policy gb_policy_cyclic = {
    .name = "cyclic",
    .cut = GB_CUT_EQUAL_WORK,
    .owner = owner,
};
