#include "cli/new_graph.h"

#include "store/graph_file.h"
#include "store/publish.h"

#include <inttypes.h>
#include <sys/stat.h>

bool gb_same_file(const char *a, const char *b) {
    struct stat one, other;
    return stat(a, &one) == 0 && stat(b, &other) == 0 && one.st_dev == other.st_dev &&
           one.st_ino == other.st_ino;
}

gb_status gb_check_new_graph(gb_comm comm, const char *path) {
    gb_status status = GB_OK;
    if (comm.rank == 0) {
        gb_draft draft;
        status = gb_draft_begin(path, &draft);
        if (status == GB_OK)
            gb_draft_finish(&draft, GB_FAILED);
    }
    return gb_agree(comm, status);
}

static void describe(gb_comm comm, const char *path, const gb_slice *slice) {
    static const char *const weights[] = {[GB_NONE] = "no weights",
                                          [GB_I32] = "integer weights",
                                          [GB_I64] = "integer weights",
                                          [GB_F64] = "floating weights"};
    int64_t loops = gb_sum(comm, gb_slice_count_loops(slice));
    int64_t entries = gb_sum(comm, slice->offsets[slice->rows]);
    if (comm.rank != 0)
        return;
    printf("%s: %" PRId64 " vertices, %" PRId64 " edges", path, slice->vertices,
           slice->directed ? entries : (entries + loops) / 2);
    if (loops > 0)
        printf(" (%" PRId64 " of them self-loops)", loops);
    printf(", %s, %s%s\n", slice->directed ? "directed" : "undirected",
           weights[slice->weights.type], slice->colors ? ", colours" : "");
}

gb_status gb_save_new_graph(gb_comm comm, const char *path, gb_slice *slice) {
    gb_status status = gb_graph_write(comm, path, slice);
    if (status == GB_OK)
        describe(comm, path, slice);
    gb_slice_free(slice);
    return status;
}
