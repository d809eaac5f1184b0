/* A small edge cut: the parts of a file, or else those that PT-Scotch finds. */
#include "config.h"

#include "dist/policy.h"

#include "dist/parts_file.h"
#include "dist/scotch.h"

static gb_status check(const char *parts_path, int64_t vertices, int ranks) {
    if (parts_path)
        return gb_read_parts(parts_path, vertices, ranks, 0, 0, NULL);
    if (!HAVE_PTSCOTCH && ranks > 1)
        return gb_fail(GB_BAD_INPUT, "policy = partition needs PT-Scotch, which this build lacks; "
                                     "give parts = FILE, or configure --with-ptscotch");
    return GB_OK;
}

static gb_status assign(const gb_placement *placement, const gb_slice *slice, int *owners) {
    gb_comm comm = placement->comm;
    if (!placement->parts_path)
        return gb_scotch_partition(comm, slice, owners);
    return gb_agree(comm, gb_read_parts(placement->parts_path, slice->vertices, comm.size,
                                        slice->first_row, slice->rows, owners));
}

const gb_policy gb_policy_partition = {
    .name = "partition",
    .cut = GB_CUT_EQUAL_WORK,
    .check = check,
    .assign = assign,
};
