/* One task: one value for each setting, and one result file. */
#ifndef GB_JOB_TASK_H
#define GB_JOB_TASK_H

#include "algorithms/algorithm.h"

typedef struct gb_task {
    gb_settings settings; /* paths in it are absolute */
    const gb_algorithm *algorithm;
    char *name;        /* from the settings as they were asked for; safe in a file name */
    char *result_path; /* OUTPUT/NAME.h5 */
    char *config;      /* INI text that runs exactly this task */
    char *identity;    /* equal for two tasks if a result of one, on the same graph contents, is a
                          result of the other; stored as the result's attribute `task` */
} gb_task;

/* Completes a task that has its settings and its algorithm. */
void gb_task_describe(gb_task *task);

/* Adds the contents of the `parts` file, if there is one, to the identity. Call it once, before the
 * task is run or compared with a result. */
void gb_task_identify_parts(gb_task *task);

/* The file OUTPUT/logs/NAME.SUFFIX, in new memory. */
char *gb_task_log_path(const gb_task *task, const char *suffix);

/* The task that a result's `config` describes. `origin` names the text in messages. */
gb_status gb_task_from_config(const char *config, const char *origin, gb_task *task);
void gb_task_free(gb_task *task);

#endif
