/* What a result says about its own making: settings, timings, counters and provenance. */
#ifndef GB_JOB_PROVENANCE_H
#define GB_JOB_PROVENANCE_H

#include "job/ledger.h"
#include "job/workload.h"

#include <time.h>

/* Collective over the task's ranks; the last addition to the file. */
gb_status gb_record_provenance(const gb_workload *work, const gb_ledger *ledger, gb_sink *sink,
                               bool negative_cycle, time_t started);

#endif
