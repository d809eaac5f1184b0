#include "device/device.h"

#include "base/memory.h"
#include "base/text.h"
#include "device/gpu.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

struct gb_device {
    const gb_gpu *gpu;
};

gb_gpu gb_current_gpu;

/* An extension of Open MPI and MPICH; NULL in a library that lacks it. */
extern int MPIX_Query_cuda_support(void) __attribute__((weak));

bool gb_device_built_in(void) {
    return GB_WITH_CUDA;
}

static bool mpi_reads_device(gb_comm comm) {
    const char *asked = getenv("GRAPHBATCH_CUDA_AWARE_MPI");
    if (asked && *asked)
        return !gb_equal(asked, "0");
    return comm.size > 1 && MPIX_Query_cuda_support && MPIX_Query_cuda_support();
}

static gb_status select_gpu(int place) {
#if GB_WITH_CUDA
    if (gb_gpu_select(place) == GB_OK)
        return GB_OK;
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    return gb_fail(GB_FAILED,
                   "backend = cuda, but %s has no usable GPU: %s; or use backend = cpu or auto",
                   host, gb_message());
#else
    (void)place;
    return gb_fail(GB_BAD_INPUT, "backend = cuda, but this program was built without CUDA; use "
                                 "backend = cpu or auto, or configure with --with-cuda");
#endif
}

/* By UUID, since Slurm may show each rank its own GPU as number 0. */
static void warn_if_shared(gb_comm comm, gb_comm node) {
    const size_t size = sizeof gb_current_gpu.uuid;
    char *uuids = gb_allgather(node, gb_current_gpu.uuid, size);
    int64_t sharers = 0;
    for (int rank = 0; rank < node.size; rank++)
        sharers += memcmp(uuids + (size_t)rank * size, gb_current_gpu.uuid, size) == 0;
    free(uuids);
    sharers = gb_most(comm, sharers);
    if (sharers > 1 && comm.rank == 0)
        gb_warn("%d ranks share one GPU, and will take turns on it; give each its own (Slurm: "
                "gpus-per-task = 1)",
                (int)sharers);
}

gb_status gb_device_open(gb_comm comm, bool required, gb_device **device) {
    *device = NULL;
    gb_comm node = gb_comm_node(comm);
    gb_status status = gb_agree(comm, select_gpu(node.rank));
    if (status == GB_OK) {
        warn_if_shared(comm, node);
        gb_current_gpu.mpi_reads_device = mpi_reads_device(comm);
        *device = GB_NEW(gb_device, 1);
        (*device)->gpu = &gb_current_gpu;
    }
    gb_comm_free(&node);
    return required ? status : GB_OK;
}

const char *gb_device_name(const gb_device *device) {
    return device ? device->gpu->name : "none";
}

/* The CUDA context stays: the next task uses it again, and a CUDA-aware MPI holds on to it. */
void gb_device_close(gb_device *device) {
    free(device);
}
