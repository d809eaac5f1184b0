/* The kernel's small text files under /proc and /sys. */
#ifndef GB_BASE_SYSTEM_FILES_H
#define GB_BASE_SYSTEM_FILES_H

#include <stdbool.h>
#include <stddef.h>

/* The text after `label` on the first line that starts with it; false if there is none. */
bool gb_read_labelled_line(const char *path, const char *label, char *text, size_t size);

#endif
