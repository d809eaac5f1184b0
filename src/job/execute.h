/* Running one task, from its graph file to its result file. */
#ifndef GB_JOB_EXECUTE_H
#define GB_JOB_EXECUTE_H

#include "job/task.h"

/* What a task would do on `ranks` ranks. */
typedef struct gb_forecast {
    const char *policy, *method; /* with `auto` resolved */
    int64_t sources;             /* 0 for an algorithm without */
    double bytes_per_rank;       /* an estimate of the resident peak */
} gb_forecast;

/* Local, without MPI. Finds the mistakes that need only the graph's facts: an unknown source, a
 * method that does not suit the graph, a missing parts file, a feature that this build lacks. */
gb_status gb_task_forecast(const gb_task *task, gb_graph_file *graph, const gb_graph_facts *facts,
                           int ranks, gb_forecast *forecast);

/* Collective. Runs the task on all ranks of `comm`, whatever its `ranks` setting, and writes its
 * result; prints only progress and warnings. Continues from saved progress unless `afresh`.
 * GB_STOPPED if gb_stop_requested() came true and the progress is saved. */
gb_status gb_task_execute(gb_comm comm, const gb_task *task, bool afresh);

#endif
