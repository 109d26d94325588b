/* The library's network over MPI. Only the main thread calls MPI, and never waits inside it during
 * a run, for Open MPI would spin on a core that has frames to run. A call that fails ends the job.
 */
#include "cli/ranks.h"

#include <limits.h>
#include <mpi.h>
#include <sched.h>
#include <signal.h>

/* MPI reads the bytes until the request is complete. */
typedef struct letter {
    struct letter *next;
    MPI_Request request;
    char bytes[];
} letter;

static struct {
    bool has_joined, has_agreed;
    int rank, n_ranks;
    int first_failed; /* n_ranks if all could start */
    size_t n_sharing; /* ranks that have some of our CPUs, this one included */
    letter *under_way;
    void *received;
    ll_network network;
} world;

static void *allocate(size_t n_bytes) {
    void *memory = n_bytes <= INT_MAX ? malloc(n_bytes) : NULL;
    if (!memory) {
        fprintf(stderr, "linkloom: error: rank %d has no room for a message\n", world.rank);
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILED);
        abort();
    }
    return memory;
}

static void free_delivered(void) {
    for (letter **link = &world.under_way; *link;) {
        letter *each = *link;
        int is_delivered = 0;
        MPI_Test(&each->request, &is_delivered, MPI_STATUS_IGNORE);
        if (is_delivered) {
            *link = each->next;
            free(each);
        } else {
            link = &each->next;
        }
    }
}

static void send_bytes(void *user, size_t rank, const void *bytes, size_t n_bytes) {
    (void)user;
    letter *added = allocate(sizeof *added + n_bytes);
    added->next = world.under_way;
    world.under_way = added;
    MPI_Isend(memcpy(added->bytes, bytes, n_bytes), (int)n_bytes, MPI_BYTE, (int)rank, 0,
              MPI_COMM_WORLD, &added->request);
}

/* A probe that finds nothing may have just fetched a message, so it takes two to be sure. */
static const void *receive_bytes(void *user, size_t *rank, size_t *n_bytes) {
    (void)user;
    free_delivered();
    MPI_Status status;
    int has_come = 0;
    for (int i = 0; i < 2 && !has_come; i++) {
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &has_come, &status);
    }
    if (!has_come) {
        return NULL;
    }
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    free(world.received);
    world.received = allocate((size_t)count);
    MPI_Recv(world.received, count, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    *rank = (size_t)status.MPI_SOURCE;
    *n_bytes = (size_t)count;
    return world.received;
}

static size_t count_ranks_on_our_cpus(void) {
    MPI_Comm machine = MPI_COMM_NULL;
    int n_neighbours = 0;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &n_neighbours);
    cpu_set_t ours;
    if (sched_getaffinity(0, sizeof ours, &ours) != 0) {
        memset(&ours, 0xFF, sizeof ours);
    }
    cpu_set_t *all = allocate((size_t)n_neighbours * sizeof ours);
    MPI_Allgather(&ours, sizeof ours, MPI_BYTE, all, sizeof ours, MPI_BYTE, machine);
    size_t count = 0;
    for (int i = 0; i < n_neighbours; i++) {
        CPU_AND(&all[i], &all[i], &ours);
        count += CPU_COUNT(&all[i]) > 0;
    }
    free(all);
    MPI_Comm_free(&machine);
    return count;
}

ll_status join_ranks(const arguments *given, char **argv, ll_error *error) {
    (void)argv;
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world.n_ranks);
    world.has_joined = true;
    world.n_sharing = count_ranks_on_our_cpus();
    if (launched_ranks(given) > world.n_ranks) {
        return set_error(error, LL_FAILED, NULL,
                         "the %ld ranks cannot reach one another\nstart them with the mpirun of "
                         "the MPI that linkloom was built with",
                         launched_ranks(given));
    }
    return LL_OK;
}

size_t own_rank(void) {
    return (size_t)world.rank;
}

size_t share_of_threads(size_t n_threads) {
    return n_threads > world.n_sharing ? n_threads / world.n_sharing : 1;
}

bool agree_to_start(ll_status status, ll_run_options *options) {
    const int failed = status == LL_OK ? world.n_ranks : world.rank;
    const int n_threads = options && world.rank ? (int)options->n_threads : 0;
    int n_other_threads = 0;
    MPI_Allreduce(&failed, &world.first_failed, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    MPI_Allreduce(&n_threads, &n_other_threads, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    world.has_agreed = true;
    world.network = (ll_network){.n_ranks = (size_t)world.n_ranks,
                                 .n_other_threads = (size_t)n_other_threads,
                                 .send = send_bytes,
                                 .receive = receive_bytes};
    if (options && world.n_ranks > 1) {
        options->network = &world.network;
    }
    if (world.rank) { /* or mpirun would take their end for a crash, while rank 0 is saving */
        (void)signal(SIGINT, SIG_IGN);
        (void)signal(SIGTERM, SIG_IGN);
    }
    return world.first_failed == world.n_ranks;
}

ll_status leave_ranks(ll_status status, ll_error *error) {
    if (!world.has_joined) {
        return status;
    }
    if (!world.has_agreed) {
        (void)agree_to_start(status, NULL);
    }
    while (world.under_way) {
        free_delivered();
    }
    free(world.received);
    MPI_Finalize();
    if (world.rank && world.first_failed == world.rank) {
        const ll_error own = *error;
        (void)snprintf(error->cause, sizeof error->cause, "on rank %d, %.1000s", world.rank,
                       own.cause);
    }
    return world.first_failed == world.n_ranks || world.first_failed == world.rank ? status : LL_OK;
}
