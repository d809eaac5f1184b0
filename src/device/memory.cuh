/* A task's device memory. Every array is asked for before any is allocated, so that a GPU that is
 * too small is told apart at once, with the whole need. */
#ifndef GB_DEVICE_MEMORY_CUH
#define GB_DEVICE_MEMORY_CUH

#include "device/runtime.cuh"

extern "C" {
#include "base/array.h"
}

namespace gb {

/* All zeros is empty. A copy owns nothing more, so a kernel may capture what holds one. */
class device_memory {
  public:
    /* allocate() will set `pointer`, which must stay where it is until then, to `count` items:
     * a copy of `contents` if there are any, else uninitialised. */
    template <class T> void want(T *&pointer, int64_t count, const void *contents = nullptr) {
        add(&pointer, (size_t)count * sizeof(T), contents);
    }

    /* The same for a copy of an array of any type. */
    void want(gb_array &copy, int64_t count, gb_array contents) {
        copy.type = contents.type;
        add(&copy.data, (size_t)count * gb_type_size(contents.type), contents.data);
    }

    /* Local. Fails with what is needed and what is free. */
    gb_status allocate();
    void release();

  private:
    struct block {
        void *pointer_at, *data;
        size_t bytes;
        const void *contents;
    };
    block *blocks;
    int64_t count_, capacity;

    void add(void *pointer_at, size_t bytes, const void *contents);
};

} // namespace gb

#endif
