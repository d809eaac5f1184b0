/* A report as data: one line for each task, one column for each setting and figure. */
#ifndef GB_REPORT_SUMMARY_TABLE_H
#define GB_REPORT_SUMMARY_TABLE_H

#include "report/report.h"

/* Writes summary.csv and summary.h5 into `folder`, which lies directly in the output folder. */
gb_status gb_write_summaries(const gb_report *report, const char *folder);

#endif
