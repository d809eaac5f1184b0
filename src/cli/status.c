#include "cli/task_table.h"

static gb_status status(const gb_arguments *arguments) {
    gb_job job;
    gb_status outcome = gb_load_job(arguments, &job);
    if (outcome == GB_OK) {
        gb_survey survey = gb_survey_job(&job, GB_SURVEY_STATE);
        gb_print_status(&job, &survey);
        gb_survey_free(&survey);
    }
    gb_job_free(&job);
    return outcome;
}

const gb_command gb_status_command = {
    .name = "status",
    .usage = "JOB.ini [KEY=VALUE...]",
    .summary = "tell which tasks are done, queued, running, failed or not started",
    .details = "For a task that failed it gives the reason and the log. Repeat any KEY=VALUE that\n"
               "you gave to 'run' or 'submit'.\n",
    .examples = "  graphbatch status configs/strong-scaling.ini\n",
    .least_words = 1,
    .most_words = -1,
    .run = status,
};
