#include "config.h"

#include "base/launch.h"

#include "base/text.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The rank that a launcher gave this process, or -1. A batch script and the shell of an interactive
 * job have SLURM_PROCID too, but no step number or a reserved one. */
static int launched_rank(void) {
    static const char *const names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};
    enum { FIRST_RESERVED_STEP = 0x7ffffff0 };
    int64_t number;
    for (size_t i = 0; i < GB_COUNT_OF(names); i++) {
        const char *text = getenv(names[i]);
        if (text && gb_parse_integer(text, &number))
            return (int)number;
    }
    const char *step = getenv("SLURM_STEP_ID"), *tasks = getenv("SLURM_STEP_NUM_TASKS");
    const char *rank = getenv("SLURM_PROCID");
    if (step && tasks && rank && !gb_equal(tasks, "1") && gb_parse_integer(step, &number) &&
        number >= 0 && number < FIRST_RESERVED_STEP && gb_parse_integer(rank, &number))
        return (int)number;
    return -1;
}

bool gb_under_launcher(void) {
    return launched_rank() >= 0;
}

static bool mpi_running(void) {
    return gb_world().mpi != MPI_COMM_SELF;
}

const char *gb_mpi_transport(void) {
    if (!mpi_running())
        return "none";
#ifdef OPEN_MPI
    /* Open MPI has no public call for this. Its component structure holds the framework's name and
     * then the component's, each in a field of fixed size; the first confirms the layout. */
    enum { FRAMEWORK_NAME_AT = 40, COMPONENT_NAME_AT = 84 };
    const char *component = dlsym(RTLD_DEFAULT, "mca_pml_base_selected_component");
    if (component && gb_equal(component + FRAMEWORK_NAME_AT, "pml"))
        return component + COMPONENT_NAME_AT;
#endif
    return "unknown";
}

static void choose_layers(bool want_ucx) {
    if (want_ucx) {
        /* Naming ucx alone aborts inside MPI_Init if it declines. This list prefers it and falls
         * back, so that we can say what happened. It declines without a fast network unless told
         * "any". */
        setenv("OMPI_MCA_pml", "^cm", 1);
        setenv("OMPI_MCA_pml_ucx_tls", "any", 0);
        setenv("OMPI_MCA_pml_ucx_devices", "any", 0);
        setenv("OMPI_MCA_pml_ucx_priority", "100", 0);
    }
    /* Prefer ROMIO where it is installed. Open MPI's own MPI-IO takes a failed read for the end of
     * the file, which HDF5 fills with zeros, and hangs if one rank cannot open the file. */
    setenv("OMPI_MCA_io_ompio_priority", "1", 0);
    /* Each rank reads one long run of the file, so gathering reads on a few ranks only adds a copy.
     */
    setenv("OMPI_MCA_fcoll", "individual", 0);
    /* Shared file pointers go unused, and would put lock files beside the graph. */
    setenv("OMPI_MCA_sharedfp", "^sm,lockedfile", 0);
    if (!gb_under_launcher())
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0); /* needs no helper daemon and no ssh */
}

gb_status gb_mpi_start(bool want_ucx) {
    if (want_ucx && !HAVE_UCX)
        return gb_fail(GB_BAD_INPUT,
                       "transport = ucx, but this build's MPI has no UCX layer; build with an Open "
                       "MPI that has one, or use transport = auto");
    if (!mpi_running() && (want_ucx || gb_under_launcher())) {
        if (gb_under_launcher() && !getenv("OMPI_COMM_WORLD_RANK") && !getenv("PMIX_RANK") &&
            !getenv("PMI_RANK"))
            return gb_fail(GB_BAD_INPUT, "srun started these ranks without MPI support; use "
                                         "'srun --mpi=pmix', or mpirun");
        choose_layers(want_ucx);
        int provided;
        MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    }
    gb_status status = GB_OK;
    if (want_ucx && !gb_equal(gb_mpi_transport(), "ucx"))
        status =
            gb_fail(GB_FAILED,
                    "transport = ucx, but UCX found no way between the ranks and Open MPI chose "
                    "%s; check UCX_TLS and UCX_NET_DEVICES against 'ucx_info -d', or use "
                    "transport = auto",
                    gb_mpi_transport());
    return gb_agree(gb_world(), status);
}

void gb_finish(gb_status status) {
    /* Without MPI to wait in, a rank that left at once would get rank 0 killed before it spoke. */
    enum { WAIT_FOR_FIRST_RANK_SECONDS = 1 };
    int rank = mpi_running() ? gb_world().rank : launched_rank();
    if (status != GB_OK && gb_message()[0]) {
        if (rank <= 0 && status == GB_STOPPED)
            fprintf(stderr, "graphbatch: %s\n", gb_message());
        else if (rank <= 0)
            gb_print_error();
        else if (!mpi_running())
            sleep(WAIT_FOR_FIRST_RANK_SECONDS);
    }
    if (mpi_running()) {
        gb_barrier(gb_world());
        MPI_Finalize();
    }
}
