/* The way out for a failure that a rank cannot carry to the next collective call. */
#ifndef GB_BASE_ABORT_H
#define GB_BASE_ABORT_H

#include "base/status.h"

/* Prints the recorded message, once however many ranks call this, removes the unfinished file and
 * ends every rank. Not collective; any thread may call it. */
__attribute__((noreturn)) void gb_abort(gb_status status);

/* Names the unfinished file that gb_abort() removes; NULL for none. */
void gb_remove_on_abort(const char *path);

#endif
