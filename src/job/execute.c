#include "job/execute.h"

#include "algorithms/checkpoint.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/progress.h"
#include "base/stop.h"
#include "base/threads.h"
#include "job/provenance.h"
#include "job/record.h"
#include "store/checksum.h"
#include "store/publish.h"

#include <unistd.h>

typedef struct execution {
    gb_workload work;
    const gb_algorithm *algorithm;
    void *state;
    gb_ledger ledger;
    gb_sink *sink;
    gb_checkpoint *saved_ledger;
    char *partial_path; /* where the unfinished result waits while the task is stopped */
    gb_answer whole;    /* an answer that stands for the whole task */
    bool has_whole;
} execution;

enum { LEDGER_BLOCKS = 4 };

static void list_blocks(gb_ledger *ledger, gb_block *blocks) {
    size_t timings = (size_t)(ledger->repeats * ledger->searches) * sizeof(double);
    blocks[0] = (gb_block){&ledger->totals, sizeof ledger->totals};
    blocks[1] = (gb_block){ledger->entries, (size_t)ledger->searches * sizeof *ledger->entries};
    blocks[2] = (gb_block){ledger->compute, timings};
    blocks[3] = (gb_block){ledger->communicate, timings};
}

static void open_ledger(execution *task) {
    const gb_workload *work = &task->work;
    gb_ledger *ledger = &task->ledger;
    ledger->repeats = gb_setting_integer(&work->task->settings, "repeats", 1);
    ledger->searches = GB_MAX(work->source_count, 1);
    ledger->entries = GB_NEW_ZERO(gb_search_entry, ledger->searches);
    ledger->compute = GB_NEW_ZERO(double, ledger->repeats * ledger->searches);
    ledger->communicate = GB_NEW_ZERO(double, ledger->repeats * ledger->searches);
}

static void open_checkpoints(execution *task) {
    gb_workload *work = &task->work;
    const char *path = work->task->result_path;
    int64_t shape[] = {(int64_t)work->facts.checksum, work->comm.size, work->strategy.whole_copies,
                       work->strategy.on_gpu};
    uint64_t key = gb_hash_bytes(shape, sizeof shape, gb_hash_text(work->task->identity));
    task->saved_ledger = gb_checkpoint_new(work->comm, path, "ledger", key);
    /* Finished searches are in file order, but an algorithm's own state is by local number. */
    key += work->part.owned;
    if (work->part.rows)
        key = gb_hash_bytes(work->part.rows, work->part.count * sizeof(int64_t), key);
    work->run.checkpoint = gb_checkpoint_new(work->comm, path, "state", key);
    task->partial_path = gb_hidden_beside(path, "partial");
}

static void discard_progress(execution *task) {
    gb_checkpoint_discard(task->saved_ledger);
    gb_checkpoint_discard(task->work.run.checkpoint);
    if (task->partial_path && task->work.comm.rank == 0)
        unlink(task->partial_path);
}

/* Drops what has been written, and starts the file again. */
static gb_status restart_file(execution *task) {
    gb_sink_finish(task->sink, GB_FAILED);
    task->ledger.totals.checksum_share = 0;
    return gb_sink_begin(task->work.comm, task->work.task->result_path, &task->sink);
}

static gb_status resume(execution *task) {
    gb_block blocks[LEDGER_BLOCKS];
    list_blocks(&task->ledger, blocks);
    if (!gb_sink_resume(task->sink, task->partial_path))
        return GB_OK;
    if (!gb_checkpoint_restore(task->saved_ledger, blocks, LEDGER_BLOCKS))
        return restart_file(task);
    if (task->work.run.speaks)
        fprintf(stderr, "%s: continuing from saved progress\n", task->work.task->name);
    return GB_OK;
}

static gb_status save_progress(execution *task) {
    gb_block blocks[LEDGER_BLOCKS];
    list_blocks(&task->ledger, blocks);
    struct gb_totals *totals = &task->ledger.totals;
    totals->peak_memory = GB_MAX(totals->peak_memory, gb_peak_memory());
    gb_status status = gb_sink_add(task->sink, &(gb_contents){0});
    if (status != GB_OK)
        return status;
    status = gb_sink_set_aside(task->sink, task->partial_path);
    task->sink = NULL;
    return status == GB_OK ? gb_checkpoint_save(task->saved_ledger, blocks, LEDGER_BLOCKS) : status;
}

static gb_status compute_repeats(execution *task, int64_t search) {
    gb_ledger *ledger = &task->ledger;
    for (int64_t *repeat = &ledger->totals.next_repeat; *repeat < ledger->repeats; ++*repeat) {
        gb_barrier(task->work.part.comm);
        gb_traffic before = gb_traffic_so_far;
        double started = gb_now();
        gb_status status = task->algorithm->compute(&task->work.run, task->state);
        int64_t at = *repeat * ledger->searches + search;
        ledger->compute[at] += gb_now() - started;
        ledger->communicate[at] += gb_traffic_so_far.seconds - before.seconds;
        if (*repeat == 0)
            ledger->totals.bytes_sent += gb_traffic_so_far.bytes_sent - before.bytes_sent;
        if (status != GB_OK)
            return status;
    }
    ledger->totals.next_repeat = 0;
    return GB_OK;
}

/* Collective over one copy's part: one source, or the whole of an algorithm without. */
static gb_status find_answer(execution *task, int64_t search, gb_answer *answer) {
    gb_run *run = &task->work.run;
    struct gb_totals *totals = &task->ledger.totals;
    bool verifies = gb_setting_flag(run->settings, "verify");
    run->source = task->work.sources ? task->work.sources[search] : -1;
    gb_status status = compute_repeats(task, search);
    if (status != GB_OK)
        return status;
    double started = gb_now();
    task->algorithm->collect(run, task->state,
                             verifies || gb_setting_is(run->settings, "save", "all"), answer);
    totals->seconds[GB_WRITE] += gb_now() - started;
    task->ledger.entries[search].rounds = run->rounds;
    task->ledger.entries[search].edges_traversed = run->edges_traversed;
    if (!verifies)
        return GB_OK;
    started = gb_now();
    status = task->algorithm->verify(run, answer);
    totals->seconds[GB_VERIFY] += gb_now() - started;
    totals->sampled |= run->sampled;
    if (status != GB_OK)
        return gb_fail(
            status,
            "the answer of %s failed its check, and was not saved: %s; this is a fault of "
            "graphbatch or of the hardware, so please report it",
            task->algorithm->name, gb_message());
    return GB_OK;
}

/* Gives every copy the answer of copy `root`, which holds nothing per vertex. */
static void spread_answer(gb_comm copies, int root, gb_answer *answer) {
    if (copies.rank != root)
        gb_answer_free(answer);
    gb_broadcast(copies, answer, sizeof *answer, root);
    for (int i = 0; i < GB_MAX_OUTPUTS; i++) {
        gb_array *array = &answer->values[i].array;
        int64_t count = gb_value_count(&answer->values[i]);
        if (copies.rank != root)
            *array = gb_array_new(array->type, count);
        gb_broadcast(copies, array->data, (size_t)count * gb_type_size(array->type), root);
    }
}

/* One search for each copy. A negative cycle becomes the whole task's answer. */
static gb_status run_wave(execution *task) {
    gb_workload *work = &task->work;
    gb_ledger *ledger = &task->ledger;
    gb_comm copies = work->run.copies;
    int64_t search = ledger->totals.next_search + copies.rank;
    bool busy = search < ledger->searches;
    gb_answer answer = {0};
    gb_status status = gb_agree(work->comm, busy ? find_answer(task, search, &answer) : GB_OK);
    double started = gb_now();
    int with_cycle = (int)gb_least(copies, answer.negative_cycle ? copies.rank : copies.size);
    if (status == GB_OK && with_cycle < copies.size) {
        spread_answer(copies, with_cycle, &answer);
        task->whole = answer;
        task->has_whole = true;
        return restart_file(task);
    }
    if (status == GB_OK)
        status = gb_record_search(work, ledger, task->sink, search, busy ? &answer : NULL);
    gb_answer_free(&answer);
    ledger->totals.seconds[GB_WRITE] += gb_now() - started;
    ledger->totals.next_search += copies.size;
    return status;
}

static gb_status run_searches(execution *task) {
    gb_ledger *ledger = &task->ledger;
    int64_t *next = &ledger->totals.next_search;
    gb_progress progress = gb_progress_start(task->algorithm->name, (double)*next,
                                             (double)ledger->searches, task->work.run.speaks);
    gb_status status = GB_OK;
    while (status == GB_OK && !task->has_whole && *next < ledger->searches) {
        status = run_wave(task);
        gb_progress_update(&progress, (double)*next);
        if (status == GB_OK && !task->has_whole && *next < ledger->searches &&
            gb_checkpoint_due(task->saved_ledger))
            status = GB_STOPPED;
    }
    gb_progress_finish(&progress);
    /* Each entry is zero on all copies but one, so the sum of their bits is that one's. */
    if (status == GB_OK)
        gb_allreduce(task->work.run.copies, ledger->entries,
                     ledger->searches * (int64_t)(sizeof *ledger->entries / sizeof(int64_t)),
                     GB_I64, GB_SUM);
    return status;
}

static gb_status run_algorithm(execution *task) {
    gb_workload *work = &task->work;
    double started = gb_now();
    gb_status status = gb_agree(work->comm, task->algorithm->create(&work->run, &task->state));
    work->seconds[GB_PREPARE] += gb_now() - started;
    for (int phase = 0; phase < GB_PHASES; phase++)
        task->ledger.totals.seconds[phase] += work->seconds[phase];
    if (status == GB_OK && work->sources) {
        status = run_searches(task);
    } else if (status == GB_OK) {
        status = gb_agree(work->comm, find_answer(task, 0, &task->whole));
        task->has_whole = true;
    }
    task->algorithm->destroy(task->state);
    return status;
}

static gb_status complete_file(execution *task, time_t start_time) {
    gb_workload *work = &task->work;
    gb_ledger *ledger = &task->ledger;
    double started = gb_now();
    gb_status status = task->has_whole ? gb_record_whole(work, ledger, task->sink, &task->whole)
                                       : gb_record_searches_done(work, ledger, task->sink);
    if (status == GB_OK)
        status = gb_sink_flush(task->sink);
    ledger->totals.seconds[GB_WRITE] += gb_now() - started;
    ledger->totals.sampled = gb_any(work->comm, ledger->totals.sampled);
    if (status != GB_OK)
        return status;
    return gb_record_provenance(work, ledger, task->sink, task->whole.negative_cycle, start_time);
}

/* Everything that can fail cheaply, the output folder included, comes before the graph is loaded.
 */
static gb_status set_up(execution *task, gb_comm comm, const gb_task *given) {
    gb_workload *work = &task->work;
    int threads =
        gb_threads_configure(comm, (int)gb_setting_integer(&given->settings, "threads", 0));
    gb_status status =
        gb_workload_open(comm, given, gb_setting_text(&given->settings, "graph"), work);
    work->threads = threads;
    if (status == GB_OK)
        status = gb_workload_pick_sources(work);
    if (status == GB_OK)
        status = gb_workload_plan(work, false);
    if (status != GB_OK)
        return status;
    if (work->strategy.needs.searches > 1)
        gb_stop_on_signals();
    const char *output = gb_setting_text(&given->settings, "output");
    status = gb_agree(comm, comm.rank == 0 ? gb_make_folder(output) : GB_OK);
    if (status == GB_OK)
        status = gb_sink_begin(comm, given->result_path, &task->sink);
    return status == GB_OK ? gb_workload_load(work) : status;
}

gb_status gb_task_execute(gb_comm comm, const gb_task *given, bool afresh) {
    time_t start_time = time(NULL);
    gb_reset_peak_memory();
    execution task = {.algorithm = given->algorithm};
    gb_status status = set_up(&task, comm, given);
    if (status == GB_OK)
        open_ledger(&task);
    if (status == GB_OK && task.work.strategy.needs.searches > 1) {
        open_checkpoints(&task);
        if (afresh)
            discard_progress(&task);
        else
            status = resume(&task);
    }
    if (status == GB_OK)
        status = run_algorithm(&task);
    if (status == GB_OK)
        status = complete_file(&task, start_time);
    if (status == GB_STOPPED)
        status = save_progress(&task);
    if (task.sink)
        status = gb_sink_finish(task.sink, status);
    if (status == GB_OK)
        discard_progress(&task);

    gb_answer_free(&task.whole);
    gb_checkpoint_free(task.saved_ledger);
    gb_checkpoint_free(task.work.run.checkpoint);
    free(task.partial_path);
    free(task.ledger.entries);
    free(task.ledger.compute);
    free(task.ledger.communicate);
    gb_workload_free(&task.work);
    return status;
}
