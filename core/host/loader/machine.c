/* How much memory and how many CPUs the process may use. A batch job or a container has less than
 * its machine. */
#include "host/loader/loader.h"

#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* The first two numbers of a file. Each is 0 if it is missing, negative or "max". */
typedef struct number_pair {
    size_t first, second;
} number_pair;

static number_pair numbers_in(const char *folder, const char *name) {
    char path[3 * PATH_MAX];
    char text[64] = "";
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    const bool has_line = file && fgets(text, sizeof text, file) && *text != '-';
    if (file) {
        (void)fclose(file);
    }
    char *rest = text;
    const size_t first = has_line ? strtoull(text, &rest, 10) : 0;
    return (number_pair){first, first ? strtoull(rest, NULL, 10) : 0};
}

/* Reads the limit of one group, from the files of version 1 or 2. SIZE_MAX for none. */
typedef size_t read_limit(const char *folder, bool is_version_1);

static size_t read_bytes(const char *folder, bool is_version_1) {
    const size_t bytes =
        numbers_in(folder, is_version_1 ? "memory.limit_in_bytes" : "memory.max").first;
    return bytes ? bytes : SIZE_MAX;
}

/* A quota is CPU time for each period. Part of a CPU takes a whole thread to use. */
static size_t read_cpus(const char *folder, bool is_version_1) {
    const number_pair quota = is_version_1
                                  ? (number_pair){numbers_in(folder, "cpu.cfs_quota_us").first,
                                                  numbers_in(folder, "cpu.cfs_period_us").first}
                                  : numbers_in(folder, "cpu.max");
    return quota.first && quota.second ? (quota.first - 1) / quota.second + 1 : SIZE_MAX;
}

/* The limits of a control group and of all those above it hold together. */
static size_t least_up_from(char *group, const char *mount, const char *controller,
                            read_limit *limit_of) {
    size_t least = SIZE_MAX;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        char folder[2 * PATH_MAX];
        *end = '\0';
        (void)snprintf(folder, sizeof folder, "%s/%s%s", mount, controller, group);
        least = ll_smaller(least, limit_of(folder, *controller));
    }
    return least;
}

/* A line of `membership` is ID:CONTROLLERS:GROUP. Version 2 names no controllers. */
static size_t least_limit(const char *membership, const char *mount, const char *controller,
                          read_limit *limit_of) {
    size_t least = SIZE_MAX;
    char line[PATH_MAX];
    FILE *file = fopen(membership, "re");
    while (file && fgets(line, sizeof line, file)) {
        char *group = line;
        line[strcspn(line, "\n")] = '\0';
        (void)strsep(&group, ":");
        char *names = strsep(&group, ":");
        while (group && names) {
            const char *name = strsep(&names, ",");
            if (!*name || strcmp(name, controller) == 0) {
                least = ll_smaller(least, least_up_from(group, mount, name, limit_of));
            }
        }
    }
    if (file) {
        (void)fclose(file);
    }
    return least;
}

size_t ll_control_group_bytes(const char *membership, const char *mount) {
    return least_limit(membership, mount, "memory", read_bytes);
}

size_t ll_control_group_cpus(const char *membership, const char *mount) {
    return least_limit(membership, mount, "cpu", read_cpus);
}

size_t ll_machine_cpus(void) {
    cpu_set_t allowed;
    const long n_cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                            ? CPU_COUNT(&allowed)
                            : sysconf(_SC_NPROCESSORS_ONLN);
    return ll_smaller(n_cpus < 1 ? 1 : (size_t)n_cpus,
                      ll_control_group_cpus("/proc/self/cgroup", "/sys/fs/cgroup"));
}

size_t ll_machine_bytes(void) {
    size_t bytes = ll_control_group_bytes("/proc/self/cgroup", "/sys/fs/cgroup");
    const long n_pages = sysconf(_SC_PHYS_PAGES);
    if (n_pages > 0) {
        bytes = ll_smaller(bytes, ll_size_product((size_t)n_pages, (size_t)getpagesize()));
    }
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 ? ll_smaller(bytes, limit.rlim_cur) : bytes;
}
