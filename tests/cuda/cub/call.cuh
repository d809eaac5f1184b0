/* What the stand-ins for CUB share: a call without
 * scratch memory only says how much it needs. */
#ifndef GB_TESTS_CUDA_CUB_CALL_CUH
#define GB_TESTS_CUDA_CUB_CALL_CUH

#include "emulation.h"

namespace cub::detail {

template <class T> T *reach(const T *on_device, int64_t count) {
    return (T *)emulation::through_bus(on_device, (size_t)count * sizeof(T));
}

template <class Work> cudaError_t call(void *scratch, size_t &bytes, int64_t count, Work work) {
    if (cudaError_t error = emulation::begin_call())
        return error;
    size_t needed = 1024 + (size_t)count / 16;
    if (!scratch) {
        bytes = needed;
        return cudaSuccess;
    }
    if (bytes < needed)
        return emulation::failed(cudaErrorInvalidValue);
    emulation::through_bus(scratch, bytes);
    work();
    emulation::work_pending = true;
    return cudaGetLastError(); /* CUB too reports an error that an earlier call left unread */
}

} // namespace cub::detail

#endif
