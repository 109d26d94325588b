/* A folder on the disk: its lock, and files that are replaced in one step. */
#include "study/results/results.h"
#include "study/saving/saving.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

static const char lock_name[] = ".lock";
static const char draft_name[] = ".draft";

static ll_place place_of(const ll_store *store) {
    return (ll_place){store->path, 0, 0};
}

int ll_make_folders(const char *path) {
    char part[PATH_MAX];
    for (size_t length = 1; length < strlen(path); length++) {
        if (path[length] == '/' && length < sizeof part) {
            (void)snprintf(part, sizeof part, "%.*s", (int)length, path);
            (void)mkdir(part, ACCESSPERMS); /* a failure shows at the last */
        }
    }
    return mkdir(path, ACCESSPERMS) == 0 || errno == EEXIST ? 0 : errno;
}

static bool fail_to_open(const ll_store *store, ll_error *error) {
    const bool is_full = errno == ENOSPC || errno == EDQUOT;
    return (is_full ? ll_fail : ll_refuse)(
        error, place_of(store), "cannot save results in this folder: %s\n%s", strerror(errno),
        is_full ? "make room, and run again" : "name a folder that you may write to");
}

/* Only for the message that a second run gets. */
static void sign_lock(int lock) {
    char host[256] = "";
    (void)gethostname(host, sizeof host - 1);
    if (ftruncate(lock, 0) == 0) {
        (void)dprintf(lock, "process %ld on %s\n", (long)getpid(), host);
        (void)fsync(lock);
    }
}

/* A lock on the open file, which NFS passes to its server. It goes with the process that holds it,
 * however that ends, so the file itself means nothing and stays. */
static bool take_lock(const ll_store *store, const ll_context *context, ll_error *error) {
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    if (fcntl(store->lock, F_OFD_SETLK, &whole) == 0) {
        sign_lock(store->lock);
        return true;
    }
    if (errno != EAGAIN && errno != EACCES) {
        if (context) {
            ll_warn(context, place_of(store),
                    "cannot lock the folder: %s\nsee to it that no other run writes there",
                    strerror(errno));
        }
        return true;
    }
    char holder[300] = "";
    const bool is_signed = pread(store->lock, holder, sizeof holder - 1, 0) > 0;
    return ll_fail(error, place_of(store),
                   "another run is writing to this folder%s%.*s\nwait for it to end, or give each "
                   "run a folder of its own",
                   is_signed ? ": " : "", (int)strcspn(holder, "\n"), holder);
}

bool ll_store_has(const ll_store *store, const char *name) {
    struct stat status;
    return fstatat(store->folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0 || errno != ENOENT;
}

bool ll_store_open(ll_store *store, const char *path, const ll_context *context, ll_error *error) {
    *store = (ll_store){.path = path, .folder = -1, .lock = -1};
    store->folder =
        ll_make_folders(path) == 0 ? open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (store->folder >= 0) {
        store->lock = openat(store->folder, lock_name, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC,
                             DEFFILEMODE);
    }
    return store->lock < 0 ? fail_to_open(store, error) : take_lock(store, context, error);
}

/* The CSV files go first, so that a folder never has them without their JSON file. */
static bool set_aside(const ll_store *store, const char *json_name, const char *old_name,
                      const char *const *csv_names, ll_error *error) {
    if (!ll_store_has(store, json_name)) {
        return true;
    }
    for (; *csv_names; csv_names++) {
        (void)unlinkat(store->folder, *csv_names, 0);
    }
    return renameat(store->folder, json_name, store->folder, old_name) == 0 ||
           fail_to_open(store, error);
}

bool ll_store_set_aside(const ll_store *store, ll_error *error) {
    return set_aside(store, LL_JSON_FILE, LL_OLD_JSON_FILE, LL_NAMES(LL_CSV_FILE), error);
}

bool ll_store_set_estimates_aside(const ll_store *store, ll_error *error) {
    return set_aside(store, LL_RARE_JSON_FILE, LL_RARE_JSON_FILE ".old",
                     LL_NAMES(LL_RARE_CSV_FILE, LL_PATTERNS_FILE), error);
}

static bool read_saved(const ll_store *store, bool of_estimates, ll_saved *saved, ll_error *error) {
    const char *json_name = of_estimates ? LL_RARE_JSON_FILE : LL_JSON_FILE;
    const char *csv_name = of_estimates ? LL_RARE_CSV_FILE : LL_CSV_FILE;
    char path[PATH_MAX + NAME_MAX];
    *saved = (ll_saved){0};
    if (!ll_store_has(store, json_name)) {
        return !ll_store_has(store, csv_name) ||
               ll_refuse(error, place_of(store),
                         "the folder holds a %s without a %s\nmove it away, or name another folder",
                         csv_name, json_name);
    }
    (void)snprintf(path, sizeof path, "%s/%s", store->path, json_name);
    return ll_saved_read(path, saved, error) &&
           ((saved->estimates.experiment != NULL) == of_estimates ||
            ll_refuse(error, (ll_place){path, 0, 0},
                      "it holds %s\ngive it its old name back, or name another folder",
                      of_estimates ? "the counts of a run" : "estimates"));
}

bool ll_store_read(const ll_store *store, ll_saved *saved, ll_error *error) {
    return read_saved(store, false, saved, error);
}

bool ll_store_read_estimates(const ll_store *store, ll_saved *saved, ll_error *error) {
    return read_saved(store, true, saved, error);
}

static FILE *start_draft(const ll_store *store) {
    (void)unlinkat(store->folder, draft_name, 0); /* that a killed run has left */
    const int draft =
        openat(store->folder, draft_name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    FILE *file = draft < 0 ? NULL : fdopen(draft, "w");
    if (draft >= 0 && !file) {
        (void)close(draft);
    }
    return file;
}

/* The draft must be on the disk before its new name is, or a crash could leave it empty. */
static bool publish_draft(const ll_store *store, FILE *file, const char *name, ll_error *error) {
    int failure =
        !file || fflush(file) != 0 || ferror(file) || fsync(fileno(file)) != 0 ? errno : 0;
    if (file && fclose(file) != 0 && !failure) {
        failure = errno;
    }
    if (!failure && renameat(store->folder, draft_name, store->folder, name) != 0) {
        failure = errno;
    }
    if (failure) {
        (void)unlinkat(store->folder, draft_name, 0);
    }
    return !failure || ll_fail(error, place_of(store),
                               "cannot save %s: %s\nwhat was saved before is whole: mend this, and "
                               "run again to go on from there",
                               name, strerror(failure));
}

/* A plugin may count anything, such as a negative number of iterations. */
static bool check_reads_back(const ll_store *store, const char *name, json_t *root,
                             ll_error *error) {
    ll_saved again;
    const char *fault = ll_saved_restore(ll_json_copy(root), &again);
    ll_saved_free(&again);
    return !fault || ll_fail(error, place_of(store),
                             "cannot save %s: \"%s\" has a value that could not be "
                             "read back\nwhat was saved before is whole; look for a plugin that "
                             "counts something impossible, with \"linkloom check-plugin\"",
                             name, fault);
}

static bool dump(const ll_store *store, const char *name, const json_t *root, ll_error *error) {
    FILE *file = start_draft(store);
    const bool is_dumped = !file || json_dumpf(root, file, JSON_INDENT(1)) == 0;
    const bool is_too_large = file && ftello(file) >= (off_t)LL_MAX_JSON_GIB << 30;
    if (is_too_large || (!is_dumped && !ferror(file))) {
        (void)fclose(file);
        (void)unlinkat(store->folder, draft_name, 0);
        return ll_fail(error, place_of(store), "cannot save %s: %s", name,
                       is_too_large ? "it would be too large to read back\nuse fewer points, "
                                      "variants or statistics in one folder"
                                    : "out of memory");
    }
    if (file) {
        fputc('\n', file);
    }
    return publish_draft(store, file, name, error);
}

/* It takes the root over. */
static bool write_json(const ll_store *store, const char *name, json_t *root, ll_error *error) {
    const bool ok = check_reads_back(store, name, root, error) && dump(store, name, root, error);
    json_decref(root);
    return ok;
}

typedef struct csv_form {
    const char *name;
    void (*write_header)(FILE *file, const ll_experiment *experiment);
    void (*write_rows)(FILE *file, const ll_experiment *experiment, const ll_result *result);
} csv_form;

/* It takes the results over. */
static bool write_csv(const ll_store *store, const csv_form *forms, size_t n_forms,
                      ll_results *results, ll_error *error) {
    bool ok = true;
    for (const csv_form *form = forms; ok && form < forms + n_forms; form++) {
        FILE *file = start_draft(store);
        if (file) {
            form->write_header(file, results->experiment);
            for (size_t i = 0; i < ll_results_count(results); i++) {
                form->write_rows(file, results->experiment, ll_results_at(results, i));
            }
        }
        ok = publish_draft(store, file, form->name, error);
    }
    ll_results_free(results);
    (void)fsync(store->folder); /* for the new names; not every file system can */
    return ok;
}

bool ll_store_write(const ll_store *store, json_t *heading, const ll_totals *totals,
                    ll_error *error) {
    static const csv_form form = {LL_CSV_FILE, ll_csv_write_header, ll_csv_write_row};
    json_t *root = ll_json_copy(heading);
    ll_json_put(root, "points", ll_points_to_json(totals));
    return write_json(store, LL_JSON_FILE, root, error) &&
           write_csv(store, &form, 1, ll_results_of_totals(totals), error);
}

bool ll_store_write_estimates(const ll_store *store, json_t *heading, const ll_rare_totals *totals,
                              ll_error *error) {
    static const csv_form forms[] = {
        {LL_RARE_CSV_FILE, ll_csv_write_estimates_header, ll_csv_write_estimate},
        {LL_PATTERNS_FILE, ll_csv_write_patterns_header, ll_csv_write_patterns}};
    json_t *root = ll_json_copy(heading);
    ll_json_put(root, "points", json_array());
    ll_estimates_to_json(root, totals);
    return write_json(store, LL_RARE_JSON_FILE, root, error) &&
           write_csv(store, forms, LL_COUNT(forms), ll_results_of_estimates(totals), error);
}

void ll_store_close(ll_store *store) {
    if (store->lock >= 0) {
        (void)close(store->lock);
    }
    if (store->folder >= 0) {
        (void)close(store->folder);
    }
    store->lock = store->folder = -1;
}
