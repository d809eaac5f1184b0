#include "cli/task_table.h"

#include "job/paths.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

gb_status gb_load_job(const gb_arguments *arguments, gb_job *job) {
    gb_status status = gb_job_load(arguments->words, arguments->word_count, job);
    for (int64_t i = 0; i < job->count && status == GB_OK; i++)
        gb_task_identify_parts(&job->tasks[i]);
    return status;
}

gb_survey gb_survey_job(const gb_job *job, int what) {
    gb_survey survey;
    if (gb_survey_tasks(job->tasks, job->count, what, &survey) != GB_OK)
        gb_warn("tasks in Slurm's queue may show as failed, since %s", gb_message());
    return survey;
}

void gb_add_task_cells(gb_text_table *table, const gb_job *job, const gb_columns *columns,
                       int64_t task) {
    if (task < 0)
        gb_add_cell(table, "task");
    else
        gb_add_cell(table, "%" PRId64, task);
    for (int64_t i = 0; i < columns->keys.count; i++) {
        const char *key = columns->keys.items[i];
        char *text = task < 0 ? NULL : gb_column_text(columns, &job->tasks[task], key);
        gb_add_cell(table, "%s", !text ? key : *text ? text : "-");
        free(text);
    }
}

void gb_print_shortfall(const gb_survey *survey) {
    for (int64_t i = 0; i < survey->count; i++) {
        if (survey->standings[i].state != GB_TASK_FAILED)
            continue;
        printf("\ntask %" PRId64 " failed: %s\n", i, survey->standings[i].reason);
        const char *log = survey->tickets[i].log;
        if (log && access(log, F_OK) == 0) {
            char *shown = gb_path_shown(log);
            printf("  log: %s\n", shown);
            free(shown);
        }
    }
    char *totals = gb_survey_totals(survey);
    printf("\n%s\n", totals);
    free(totals);
}

void gb_print_status(const gb_job *job, const gb_survey *survey) {
    gb_columns columns = gb_columns_of(job->tasks, job->count);
    gb_text_table table = {0};
    gb_add_task_cells(&table, job, &columns, -1);
    gb_add_cell(&table, "slurm job");
    gb_add_cell(&table, "state");
    gb_end_row(&table);
    for (int64_t i = 0; i < job->count; i++) {
        const gb_standing *standing = &survey->standings[i];
        gb_add_task_cells(&table, job, &columns, i);
        gb_add_cell(&table, "%s", survey->tickets[i].id ? survey->tickets[i].id : "");
        if (standing->reason && standing->state != GB_TASK_FAILED)
            gb_add_cell(&table, "%s (%s)", gb_state_names[standing->state], standing->reason);
        else
            gb_add_cell(&table, "%s", gb_state_names[standing->state]);
        gb_end_row(&table);
    }
    gb_print_table(&table, stdout);
    gb_print_shortfall(survey);
    gb_list_free(&columns.keys);
}
