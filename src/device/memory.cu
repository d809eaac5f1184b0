#include "device/memory.cuh"

extern "C" {
#include "base/memory.h"
#include "base/text.h"
}

#include <string.h>

void gb::device_memory::add(void *pointer_at, size_t bytes, const void *contents) {
    blocks = (block *)gb_reserve(blocks, &capacity, count_ + 1, sizeof *blocks);
    blocks[count_++] = {pointer_at, nullptr, bytes, contents};
}

static gb_status too_little(size_t needed, size_t available, size_t total) {
    return gb_fail(GB_FAILED,
                   "out of GPU memory: a rank needs %s, and its %s has %s free of %s; use more "
                   "ranks with a GPU each and a policy other than replicated, or backend = cpu",
                   gb_format_bytes((double)needed).text, gb_current_gpu.name,
                   gb_format_bytes((double)available).text, gb_format_bytes((double)total).text);
}

gb_status gb::device_memory::allocate() {
    size_t needed = 0, taken = 0, available, total;
    for (block *each = blocks; each < blocks + count_; each++)
        needed += each->bytes;
    GB_CUDA(cudaMemGetInfo(&available, &total));
    if (needed > available)
        return too_little(needed, available, total);

    for (block *each = blocks; each < blocks + count_; taken += each++->bytes) {
        void *data = nullptr;
        cudaError_t error = each->bytes > 0 ? cudaMalloc(&data, each->bytes) : cudaSuccess;
        if (error == cudaErrorMemoryAllocation) { /* another process may have been quicker */
            (void)cudaGetLastError();
            GB_CUDA(cudaMemGetInfo(&available, &total));
            return too_little(needed, available + taken, total);
        }
        check(error, "cudaMalloc");
        each->data = data;
        memcpy(each->pointer_at, &data, sizeof data);
        if (each->contents)
            upload((char *)data, (const char *)each->contents, (int64_t)each->bytes);
    }
    wait_for_device(); /* so that the copies are timed as preparation */
    return GB_OK;
}

void gb::device_memory::release() {
    for (block *each = blocks; each < blocks + count_; each++)
        GB_CUDA(cudaFree(each->data));
    free(blocks);
    *this = {};
}
