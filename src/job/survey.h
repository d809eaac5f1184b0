/* How each task of a job stands, and what is wrong with it. Local, and without MPI. */
#ifndef GB_JOB_SURVEY_H
#define GB_JOB_SURVEY_H

#include "job/execute.h"
#include "job/slurm_queue.h"

typedef enum gb_state {
    GB_TASK_DONE,
    GB_TASK_QUEUED,
    GB_TASK_RUNNING,
    GB_TASK_FAILED,
    GB_TASK_NOT_STARTED,
    GB_TASK_STATES
} gb_state;

extern const char *const gb_state_names[GB_TASK_STATES];

typedef struct gb_standing {
    gb_state state;
    char *reason; /* why it failed, waits, or has no valid result; may be NULL */

    gb_status verdict; /* of the check against its graph, where that was made */
    char *mistake;     /* what the check found, or NULL */
    gb_forecast forecast;
} gb_standing;

/* What to find out. */
enum {
    GB_SURVEY_STATE = 1,      /* without it, every task counts as not started */
    GB_SURVEY_CHECK = 2,      /* check the tasks that are not done against their graphs */
    GB_SURVEY_CHECK_DONE = 4, /* and those that are */
};

typedef struct gb_survey {
    gb_standing *standings; /* [count] */
    gb_ticket *tickets;     /* [count] */
    int64_t count, totals[GB_TASK_STATES];
} gb_survey;

/* Opens a graph only if it must. Fails only if Slurm does not answer, and the survey then treats
 * its queue as empty. Release the survey either way. */
gb_status gb_survey_tasks(const gb_task *tasks, int64_t count, int what, gb_survey *survey);
void gb_survey_free(gb_survey *survey);

/* For one task, without asking Slurm. */
bool gb_task_is_done(const gb_task *task);

/* Fails with each distinct mistake that the checks found, in one message. */
gb_status gb_survey_mistakes(const gb_survey *survey);

/* "3 done, 1 failed", in new memory. */
char *gb_survey_totals(const gb_survey *survey);

#endif
