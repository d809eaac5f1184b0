/* Checked calls of the CUDA runtime. All work goes to the default stream, so it runs in order. */
#ifndef GB_DEVICE_RUNTIME_CUH
#define GB_DEVICE_RUNTIME_CUH

#include <cuda_runtime.h>

extern "C" {
#include "base/compiler.h"
#include "device/gpu.h"
}

#include <stdint.h>

/* A rank whose GPU has failed cannot reach the next collective call, so this ends the job. The
 * failure of a kernel shows at the next call that waits for it. */
#define GB_CUDA(call) gb::check(call, #call)

namespace gb {

void check(cudaError_t error, const char *call);

/* Each copies `count` items, and returns when the host's memory may be used again. */
template <class T> void upload(T *to, const T *from, int64_t count) {
    if (count > 0)
        GB_CUDA(cudaMemcpy(to, from, (size_t)count * sizeof(T), cudaMemcpyHostToDevice));
}

template <class T> void download(T *to, const T *from, int64_t count) {
    if (count > 0)
        GB_CUDA(cudaMemcpy(to, from, (size_t)count * sizeof(T), cudaMemcpyDeviceToHost));
}

template <class T> T fetch(const T *on_device) {
    T value;
    download(&value, on_device, 1);
    return value;
}

template <class T> void store(T *on_device, const T &value) {
    upload(on_device, &value, 1);
}

/* These two work within the device, and may return before they are done. */
template <class T> void copy(T *to, const T *from, int64_t count) {
    if (count > 0)
        GB_CUDA(cudaMemcpy(to, from, (size_t)count * sizeof(T), cudaMemcpyDeviceToDevice));
}

template <class T> void fill_bytes(T *on_device, int byte, int64_t count) {
    if (count > 0)
        GB_CUDA(cudaMemset(on_device, byte, (size_t)count * sizeof(T)));
}

inline void wait_for_device() {
    GB_CUDA(cudaDeviceSynchronize());
}

} // namespace gb

#endif
