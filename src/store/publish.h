/* Files that appear whole or not at all: written under a hidden name, then renamed. All local. */
#ifndef GB_STORE_PUBLISH_H
#define GB_STORE_PUBLISH_H

#include "base/status.h"

#include <stdbool.h>
#include <stdio.h>

typedef struct gb_draft {
    char *path, *temporary;
    int lock; /* a descriptor held open, by which others tell this draft from a leftover */
} gb_draft;

/* Creates a folder and its parents. */
gb_status gb_make_folder(const char *path);

/* The folder that holds `path`, in new memory. */
char *gb_folder_of(const char *path);

/* Removes the drafts that ended processes left in a folder. */
void gb_clear_leftovers(const char *folder);

/* Creates the empty file draft->temporary beside `path`, after clearing that folder's leftovers. */
gb_status gb_draft_begin(const char *path, gb_draft *draft);

/* Makes the file `kept` the draft's contents. False if it is gone, or another process was first. */
bool gb_draft_adopt(gb_draft *draft, const char *kept);

/* Flushes the draft to disk and gives it its name if `status` is GB_OK, and removes it otherwise.
 * Releases `draft` and returns the outcome. */
gb_status gb_draft_finish(gb_draft *draft, gb_status status);

/* The same pair for a text file. gb_draft_close() also catches errors of earlier writes. */
gb_status gb_draft_open(const char *path, gb_draft *draft, FILE **stream);
gb_status gb_draft_close(gb_draft *draft, FILE *stream, gb_status status);

/* GB_FAILED, with the message for a write to `path` that failed with errno `error`. */
gb_status gb_write_failed(const char *path, int error);

#endif
