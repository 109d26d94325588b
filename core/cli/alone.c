#include "cli/ranks.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

/* It may be meant, if a script gives each task a pipeline or a seed of its own. */
static void warn_of_repeated_work(const arguments *given) {
    if (launched_tasks() > 1 && !launched_ranks(given) && !given->values[OPTION_SHARD] &&
        count_in_environment("SLURM_PROCID") == 0) {
        ll_error warning;
        set_error(&warning, LL_OK, NULL,
                  "srun started %ld tasks without MPI, so each does its whole run alone\nto share "
                  "one run, use \"srun --mpi=pmix\", or give each task a --shard",
                  launched_tasks());
        print_message("warning", &warning);
    }
}

/* The helper lies beside the program, so an installed tree can be moved. */
ll_status join_ranks(const arguments *given, char **argv, ll_error *error) {
    if (launched_ranks(given) < 2) {
        warn_of_repeated_work(given);
        return LL_OK;
    }
    char program[PATH_MAX] = "";
    char helper[PATH_MAX + sizeof "linkloom-mpi"];
    const char *slash =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    (void)snprintf(helper, sizeof helper, "%.*slinkloom-mpi",
                   slash ? (int)(slash + 1 - program) : 0, program);
    execvp(helper, argv);
    if (errno != ENOENT) {
        return set_error(error, LL_FAILED, helper, "cannot start it: %s", strerror(errno));
    }
    return set_error(
        error, LL_FAILED, NULL,
        "it runs under mpirun or srun, but was built without MPI: there is no %s\ninstall "
        "the package linkloom-mpi, or build again with libopenmpi-dev, or use --shard "
        "without mpirun",
        helper);
}

size_t own_rank(void) {
    return 0;
}

size_t share_of_threads(size_t n_threads) {
    return n_threads;
}

bool agree_to_start(ll_status status, ll_run_options *options) {
    (void)options;
    return status == LL_OK;
}

ll_status leave_ranks(ll_status status, ll_error *error) {
    (void)error;
    return status;
}
