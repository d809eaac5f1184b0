/* Deciding how a task will run, from its settings and its graph's facts. Local, and without MPI. */
#ifndef GB_JOB_STRATEGY_H
#define GB_JOB_STRATEGY_H

#include "dist/policy.h"
#include "job/task.h"

typedef struct gb_machine {
    int ranks, ranks_per_node;
    double node_memory;
    bool has_gpu;
} gb_machine;

typedef struct gb_strategy {
    gb_needs needs;
    const gb_policy *policy;
    bool whole_copies; /* each rank sees the whole graph, and the searches are shared out */
    bool on_gpu;
    double bytes_per_rank; /* an estimate of the resident peak */
} gb_strategy;

gb_status gb_choose_strategy(const gb_task *task, gb_graph_file *graph, const gb_graph_facts *facts,
                             int64_t sources, gb_machine machine, gb_strategy *strategy);

#endif
