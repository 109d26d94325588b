/* Runs a trial in a child process, and turns whatever becomes of it into a ruling. */
#include "conformance/conformance.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    POLL_MILLISECONDS = 50,
    NULL_REACH_BYTES = 64 << 10 /* no memory is mapped so low */
};

/* Shared by parent and child. */
typedef struct notice {
    _Atomic(const char *) function;
    atomic_size_t n_signs_of_life;
    atomic_bool has_followed_null;
    bool has_concluded;
    ll_ruling ruling;
} notice;

/* These are used in a child alone. */
static notice *own_notice;
static ll_arena trial_arena;
static pthread_mutex_t arena_lock = PTHREAD_MUTEX_INITIALIZER;

ll_ruling ll_ruling_of(ll_check_outcome outcome, const char *format, ...) {
    ll_ruling ruling = {.outcome = outcome};
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(&ruling.words, LL_OK, LL_NOWHERE, format, arguments);
    va_end(arguments);
    return ruling;
}

void ll_conclude_with(const ll_ruling *ruling) {
    static pthread_mutex_t first_word = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&first_word);
    (void)fflush(stdout);
    own_notice->ruling = *ruling;
    own_notice->has_concluded = true;
    _exit(0);
}

void ll_conclude(ll_check_outcome outcome, const char *format, ...) {
    ll_ruling ruling = {.outcome = outcome};
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(&ruling.words, LL_OK, LL_NOWHERE, format, arguments);
    va_end(arguments);
    ll_conclude_with(&ruling);
}

void ll_conclude_moot(void) {
    ll_conclude_with(&(ll_ruling){.is_moot = true});
}

const char *ll_blame_crash_on(const char *function) {
    own_notice->n_signs_of_life++;
    return atomic_exchange(&own_notice->function, function);
}

void *ll_trial_memory(size_t count, size_t item_bytes) {
    pthread_mutex_lock(&arena_lock);
    void *memory = ll_arena_try(&trial_arena, count, item_bytes);
    pthread_mutex_unlock(&arena_lock);
    if (!memory) {
        ll_conclude(LL_CHECK_SKIPPED, "out of memory\ngive a --pipeline with shorter frames");
    }
    return memory;
}

const char *ll_trial_text(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    pthread_mutex_lock(&arena_lock);
    const char *text = ll_vformat(&trial_arena, format, arguments);
    pthread_mutex_unlock(&arena_lock);
    va_end(arguments);
    return text;
}

/* It is the default handler again by now, so the signal ends the process. */
static void note_address(int number, siginfo_t *info, void *context) {
    (void)context;
    own_notice->has_followed_null =
        info->si_code == SEGV_MAPERR && (uintptr_t)info->si_addr < NULL_REACH_BYTES;
    (void)raise(number);
}

static void become_trial(notice *shared, int output) {
    static const int fatal[] = {SIGBUS, SIGFPE, SIGILL, SIGABRT};
    own_notice = shared;
    for (size_t i = 0; i < LL_COUNT(fatal); i++) {
        (void)signal(fatal[i], SIG_DFL);
    }
    const struct sigaction noting = {.sa_sigaction = note_address,
                                     .sa_flags = SA_SIGINFO | (int)SA_RESETHAND};
    (void)sigaction(SIGSEGV, &noting, NULL);
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    (void)dup2(output, STDOUT_FILENO);
    (void)dup2(output, STDERR_FILENO);
}

typedef struct printed {
    char start[200];
    size_t length;
} printed;

/* Until the child ends, which gives 0; or else gives the seconds that it waited in vain. */
static double listen_to(int input, const notice *shared, ll_patience patience, printed *heard) {
    const double start = ll_now_seconds();
    double last_sign = start;
    size_t n_signs = 0;
    while (ll_now_seconds() - start < patience.seconds_in_all) {
        if (n_signs != shared->n_signs_of_life) {
            n_signs = shared->n_signs_of_life;
            last_sign = ll_now_seconds();
        } else if (ll_now_seconds() - last_sign > patience.seconds_per_call) {
            return patience.seconds_per_call;
        }
        struct pollfd wanted = {.fd = input, .events = POLLIN};
        if (poll(&wanted, 1, POLL_MILLISECONDS) <= 0) {
            continue;
        }
        char text[4096];
        const ssize_t n_read = read(input, text, sizeof text);
        if (n_read == 0) {
            return 0;
        }
        for (ssize_t i = 0; i < n_read && heard->length + 1 < sizeof heard->start; i++) {
            heard->start[heard->length++] = (char)(text[i] == '\n' ? ' ' : text[i]);
        }
    }
    return patience.seconds_in_all;
}

static ll_ruling ruling_on_death(const notice *shared, int status, const printed *heard,
                                 double hung_seconds) {
    ll_arena arena = {0};
    const char *function = shared->function;
    const char *where = function ? ll_format(&arena, "in %s", function)
                                 : "in another stage, perhaps through what this one gives it";
    if (heard->length) {
        where = ll_format(&arena, "%s, after printing \"%s\"", where, heard->start);
    }
    ll_ruling ruling;
    if (hung_seconds > 0) {
        ruling = ll_ruling_of(LL_CHECK_FAILED,
                              "it hung for %g s %s\nlook for a loop that never ends; if it is "
                              "only slow, raise --timeout or use shorter frames",
                              hung_seconds, where);
        ruling.timed_out = true;
    } else if (shared->has_followed_null) {
        ruling = ll_ruling_of(LL_CHECK_FAILED,
                              "it crashed on a NULL pointer %s\nthese are NULL: ll_member of a "
                              "name that is not in the table, a plan that configure did not set, "
                              "an absent port, and what a stop rule did not ask for",
                              where);
    } else if (WIFSIGNALED(status)) {
        ruling = ll_ruling_of(LL_CHECK_FAILED,
                              "it crashed (%s) %s\nbuild it with -g, and run this chain under gdb "
                              "or valgrind to find the line",
                              strsignal(WTERMSIG(status)), where);
    } else {
        ruling = ll_ruling_of(LL_CHECK_FAILED,
                              "it ended the process with status %d %s\na plugin never exits: "
                              "return host->refuse(...) or host->fail(...)",
                              WEXITSTATUS(status), where);
    }
    ruling.died_elsewhere = !function;
    ll_arena_free(&arena);
    return ruling;
}

static ll_ruling await(pid_t child, int input, const notice *shared, ll_patience patience) {
    const double start = ll_now_seconds();
    printed heard = {0};
    const double hung_seconds = listen_to(input, shared, patience, &heard);
    int status = 0;
    if (hung_seconds > 0) {
        (void)kill(child, SIGKILL);
    }
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    ll_ruling ruling = shared->has_concluded
                           ? shared->ruling
                           : ruling_on_death(shared, status, &heard, hung_seconds);
    if (heard.length && ruling.outcome == LL_CHECK_PASSED) {
        ruling = ll_ruling_of(LL_CHECK_FAILED,
                              "it printed \"%s\"\nthat would spoil tables and CSV: use host->note, "
                              "host->refuse or host->fail",
                              heard.start);
    }
    ruling.seconds = ll_now_seconds() - start;
    return ruling;
}

ll_ruling ll_isolate(void (*trial)(const void *argument), const void *argument,
                     ll_patience patience) {
    notice *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int ends[2] = {-1, -1};
    (void)fflush(NULL); /* or the child would write it all again */
    const pid_t child = shared != MAP_FAILED && pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0) {
        ll_forget_guards();
        become_trial(shared, ends[1]);
        trial(argument);
        ll_conclude_with(&(ll_ruling){.outcome = LL_CHECK_PASSED});
    }
    ll_ruling ruling =
        ll_ruling_of(LL_CHECK_SKIPPED, "cannot start a process: %s", strerror(errno));
    if (ends[1] >= 0) {
        (void)close(ends[1]);
        ruling = child > 0 ? await(child, ends[0], shared, patience) : ruling;
        (void)close(ends[0]);
    }
    if (shared != MAP_FAILED) {
        (void)munmap(shared, sizeof *shared);
    }
    return ruling;
}
