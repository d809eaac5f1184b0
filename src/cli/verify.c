#include "base/launch.h"
#include "cli/command.h"
#include "job/recheck.h"

enum { GRAPH };

static const gb_option options[] = {
    [GRAPH] = {"graph", "GRAPH.h5", "the graph, if it has moved since the run"},
    {0},
};

static gb_status run(const gb_arguments *arguments) {
    gb_status status = gb_mpi_start(false);
    for (int i = 0; status == GB_OK && i < arguments->word_count; i++) {
        bool sampled = false;
        status =
            gb_recheck_result(gb_world(), arguments->words[i], arguments->options[GRAPH], &sampled);
        if (status == GB_OK && gb_world().rank == 0)
            printf("%s: correct (verified: %s)\n", arguments->words[i],
                   sampled ? "sampled" : "full");
    }
    return status;
}

const gb_command gb_verify_command = {
    .name = "verify",
    .usage = "RESULT.h5... [--graph GRAPH.h5]",
    .summary = "check a stored result against its graph",
    .details =
        "Checks a result's checksum, and then the answer itself against the graph. A result\n"
        "with save = summary is computed again and compared. Works on any number of ranks.\n"
        "Stops at the first result that is wrong, with exit status 1.\n",
    .examples = "  graphbatch verify results/*.h5\n"
                "  mpirun -np 16 graphbatch verify big-result.h5 --graph /scratch/big.h5\n",
    .options = options,
    .least_words = 1,
    .most_words = -1,
    .run = run,
};
