/* The files that an experiment reads and writes. Nothing is created or opened here. */
#include "host/wiring/wiring.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

enum {
    MAX_OUTPUT_FILES = 100000
};

static const char *name_after_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* NULL, with errno set, if the file's folder cannot be reached. */
static const char *identity_of(ll_arena *arena, const char *path) {
    struct stat status;
    const char *name = "";
    if (stat(path, &status) != 0) {
        name = name_after_folder(path);
        if (stat(ll_format(arena, "%.*s.", (int)(name - path), path), &status) != 0) {
            return NULL;
        }
    }
    return ll_format(arena, "%ju:%ju/%s", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino, name);
}

static bool add_use(ll_experiment *experiment, ll_file_use use) {
    use.identity = identity_of(&experiment->arena, use.path);
    if (use.identity) {
        LL_APPEND(&experiment->arena, ll_file_use, experiment->file_uses, experiment->n_file_uses,
                  use);
    }
    return use.identity != NULL;
}

static void add_inputs(ll_experiment *experiment, const ll_instance *instance,
                       const ll_value *value) {
    const ll_checked *checked = ll_checked_of(value);
    const ll_parameter *parameter = checked->parameter;
    if (parameter && parameter->type == LL_PATH && !(parameter->flags & LL_OUTPUT_FILE) &&
        *value->text) {
        const char *words =
            ll_format(&experiment->arena, "an input of the %s",
                      ll_component_in_words(&experiment->arena, instance->component));
        (void)add_use(experiment, (ll_file_use){.path = value->text, .words = words});
    }
    for (size_t i = 0; i < value->n_items; i++) {
        add_inputs(experiment, instance, value->items[i]);
    }
}

static const ll_value *output_path_of(const ll_instance *instance) {
    const ll_value *values = &instance->stage->values->value;
    for (size_t i = 0; i < values->n_items; i++) {
        const ll_value *value = values->items[i];
        if (value->present && (ll_checked_of(value)->parameter->flags & LL_OUTPUT_FILE)) {
            return value;
        }
    }
    return NULL;
}

static void list_commit_stages(ll_experiment *experiment) {
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        const ll_variant *variant = &experiment->variants[v];
        for (size_t i = 0; i < variant->n_nodes; i++) {
            const ll_instance *instance = variant->nodes[i]->instance;
            if (instance->component->commit) {
                const ll_commit_stage sink = {
                    .variant = v, .node = variant->nodes[i], .path = output_path_of(instance)};
                LL_APPEND(&experiment->arena, ll_commit_stage, experiment->commit_stages,
                          experiment->n_commit_stages, sink);
            }
        }
    }
}

/* "-label" if another variant names the same file, else "". */
static const char *variant_mark(ll_experiment *experiment, const ll_commit_stage *sink) {
    bool is_shared = false;
    for (size_t i = 0; !is_shared && i < experiment->n_commit_stages; i++) {
        const ll_commit_stage *other = &experiment->commit_stages[i];
        is_shared |= other->variant != sink->variant && other->path &&
                     strcmp(other->path->text, sink->path->text) == 0;
    }
    if (!is_shared) {
        return "";
    }
    char *mark = ll_format(&experiment->arena, "-%s",
                           experiment->description.links[sink->variant].info.label);
    for (char *c = mark; *c; c++) {
        if ((unsigned char)*c <= ' ' || strchr("/\\:*?\"'`<>|$&;()[]{}", *c)) {
            *c = '_';
        }
    }
    return mark;
}

static bool check_can_hold(const ll_experiment *experiment, const ll_value *path, bool is_many) {
    struct stat status;
    const bool exists = stat(path->text, &status) == 0;
    const ll_place place = ll_checked_of(path)->place;
    if (!*name_after_folder(path->text) || (exists && S_ISDIR(status.st_mode))) {
        return ll_refuse(experiment->reading.error, place,
                         "\"%s\" is no file name\nname a file, not a folder", path->text);
    }
    if (exists && is_many && !S_ISREG(status.st_mode)) {
        return ll_refuse(experiment->reading.error, place,
                         "\"%s\" cannot keep several points or variants apart\nname an ordinary "
                         "file, or run one of each",
                         path->text);
    }
    return true;
}

const char *ll_sink_file(ll_arena *arena, const ll_commit_stage *sink, double db, ll_shard shard) {
    return ll_format(
        arena, "%s%s%s%s", sink->stem, isnan(db) ? "" : ll_format(arena, "-%.9gdB", db),
        shard.count > 1 ? ll_format(arena, "-shard-%u-of-%u", shard.number, shard.count) : "",
        sink->ending);
}

/* bits.txt, or bits-label-1.5dB.txt where there are variants and points to keep apart. */
static bool name_files(ll_experiment *experiment, ll_commit_stage *sink) {
    ll_arena *arena = &experiment->arena;
    const ll_variant_info *info = &experiment->description.links[sink->variant].info;
    const char *path = sink->path->text;
    if (info->points_are_searched) {
        return ll_refuse(experiment->reading.error, ll_checked_of(sink->path)->place,
                         "a file is written for each point, and with \"auto\" the points are not "
                         "known beforehand\nlist the points whose frames you want");
    }
    const char *mark = variant_mark(experiment, sink);
    if (!check_can_hold(experiment, sink->path, *mark || info->n_points > 1)) {
        return false;
    }
    const char *dot = strrchr(name_after_folder(path) + 1, '.');
    const char *ending = dot ? dot : path + strlen(path);
    ll_file_use use = {.words =
                           ll_format(arena, "an output of the %s",
                                     ll_component_in_words(arena, sink->node->instance->component)),
                       .place = ll_checked_of(sink->path)->place,
                       .is_output = true};
    if (experiment->n_file_uses + info->n_points > MAX_OUTPUT_FILES) {
        return ll_refuse(
            experiment->reading.error, use.place,
            "there would be too many files, one for each variant and point\nthe limit is %d",
            MAX_OUTPUT_FILES);
    }
    sink->stem = ll_format(arena, "%.*s%s", (int)(ending - path), path, mark);
    sink->ending = ending;
    for (size_t i = 0; i < info->n_points; i++) {
        const double db = info->n_points > 1 ? info->points_db[i] : (double)NAN;
        use.path = ll_sink_file(arena, sink, db, (ll_shard){0});
        if (!add_use(experiment, use)) {
            return ll_refuse(experiment->reading.error, use.place,
                             "cannot create \"%s\": %s\nname a file in a folder that exists",
                             use.path, strerror(errno));
        }
    }
    return true;
}

static int by_identity_with_outputs_last(const void *a, const void *b) {
    const ll_file_use *left = a;
    const ll_file_use *right = b;
    const int order = strcmp(left->identity, right->identity);
    return order ? order : left->is_output - right->is_output;
}

static bool check_no_overwriting(const ll_experiment *experiment) {
    ll_file_use *uses = experiment->file_uses;
    if (uses) {
        qsort(uses, experiment->n_file_uses, sizeof *uses, by_identity_with_outputs_last);
    }
    for (size_t i = 1; uses && i < experiment->n_file_uses; i++) {
        if (uses[i].is_output && strcmp(uses[i].identity, uses[i - 1].identity) == 0) {
            return ll_refuse(experiment->reading.error, uses[i].place,
                             "writing \"%s\" would overwrite %s\nchoose another name", uses[i].path,
                             uses[i - 1].words);
        }
    }
    return true;
}

bool ll_plan_files(ll_experiment *experiment) {
    (void)add_use(experiment,
                  (ll_file_use){.path = experiment->reading.path, .words = "the pipeline"});
    for (size_t i = 0; i < experiment->n_instances; i++) {
        const ll_instance *instance = experiment->instances[i];
        add_inputs(experiment, instance, &instance->stage->values->value);
    }
    list_commit_stages(experiment);
    for (size_t i = 0; i < experiment->n_commit_stages; i++) {
        if (experiment->commit_stages[i].path &&
            !name_files(experiment, &experiment->commit_stages[i])) {
            return false;
        }
    }
    return check_no_overwriting(experiment);
}

const char *ll_experiment_use_of(const ll_experiment *experiment, const char *path) {
    ll_arena arena = {0};
    struct stat status;
    const bool is_device = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    const char *identity = is_device ? NULL : identity_of(&arena, path);
    const char *words = NULL;
    for (size_t i = 0; identity && !words && i < experiment->n_file_uses; i++) {
        const ll_file_use *use = &experiment->file_uses[i];
        words = strcmp(use->identity, identity) == 0 ? use->words : NULL;
    }
    ll_arena_free(&arena);
    return words;
}
