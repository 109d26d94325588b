/* A run under mpirun or srun. In linkloom these are alone.c, which hands over to linkloom-mpi;
 * there they are mpi/ranks.c. So an ordinary run never loads MPI. */
#ifndef LL_CLI_RANKS_H
#define LL_CLI_RANKS_H

#include "cli/cli.h"

#include <stdlib.h>

static inline long count_in_environment(const char *name) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

/* The tasks that Slurm's srun has started together; 0 without it. */
static inline long launched_tasks(void) {
    return count_in_environment("SLURM_STEP_NUM_TASKS");
}

/* The ranks that are to share this run, as their launcher tells it; 0 without one. Tasks of srun
 * that are given a shard each work alone, although many sites give them MPI's variables. */
static inline long launched_ranks(const arguments *given) {
    if (getenv("OMPI_COMM_WORLD_SIZE")) { /* mpirun, also inside a Slurm job */
        return count_in_environment("OMPI_COMM_WORLD_SIZE");
    }
    if (launched_tasks() && given->values[OPTION_SHARD]) {
        return 0;
    }
    if (getenv("PMI_SIZE")) { /* srun --mpi=pmi2, and MPICH's mpiexec */
        return count_in_environment("PMI_SIZE");
    }
    return getenv("PMIX_RANK") ? launched_tasks() : 0; /* PMIx has no variable for the size */
}

ll_status join_ranks(const arguments *given, char **argv, ll_error *error);
size_t own_rank(void);
/* This rank's part of the threads, if others have the same CPUs. */
size_t share_of_threads(size_t n_threads);
/* Every rank says whether it is ready, and gets true if all are. With several ranks, the options
 * get their network. */
bool agree_to_start(ll_status status, ll_run_options *options);
/* Gives the status to exit with: of the ranks that could not start, only the first says why. */
ll_status leave_ranks(ll_status status, ll_error *error);

#endif
