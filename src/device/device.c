#include "device/device.h"

#include <stdlib.h>

struct gb_device {
    char name[256];
};

bool gb_device_built_in(void) {
    return false;
}

gb_status gb_device_open(gb_comm comm, bool required, gb_device **device) {
    (void)comm;
    *device = NULL;
    if (!required)
        return GB_OK;
    return gb_fail(GB_BAD_INPUT, "backend = cuda, but this program was built without CUDA; use "
                                 "backend = cpu or auto, or configure with --with-cuda");
}

const char *gb_device_name(const gb_device *device) {
    return device ? device->name : "none";
}

void gb_device_close(gb_device *device) {
    free(device);
}
