/* Wires the one variant of a case, with the component under watch. */
#include "conformance/conformance.h"
#include "study/analysis/analysis.h"

#include <inttypes.h>
#include <math.h>

enum {
    SAMPLE_BITS = 1 << 16,
    MOST_SAMPLE_TILES = 8
};

static const double quiet_db = 60;

const char *ll_limit_text(ll_arena *arena, const ll_parameter *parameter, double value) {
    if (parameter->type == LL_REAL) {
        const char *brief = ll_format(arena, "%.15g", value);
        double read_back = 0;
        const bool is_exact = ll_parse_real(brief, &read_back) && read_back == value;
        return is_exact ? brief : ll_format(arena, "%.17g", value);
    }
    const int64_t whole = value >= 0x1p63   ? INT64_MAX
                          : value < -0x1p63 ? INT64_MIN
                                            : (int64_t)value;
    return parameter->type == LL_OCTAL ? ll_format(arena, "%" PRIo64, (uint64_t)whole)
                                       : ll_format(arena, "%" PRId64, whole);
}

/* A group with the least that it requires. */
static const char *least_group(ll_arena *arena, const ll_parameter *group) {
    ll_list_text members = {0};
    for (const ll_parameter *const *member = group->members; *member; member++) {
        if ((*member)->flags & LL_REQUIRED) {
            ll_list_text_add(arena, &members,
                             ll_format(arena, "%s: %s", (*member)->name,
                                       ll_limit_text(arena, *member, (*member)->min)));
        }
    }
    return ll_list_text_finish(arena, &members, "{}");
}

static bool apply(const ll_reading *reading, const ll_value *owner, const ll_setting *setting,
                  size_t depth) {
    const ll_parameter *parameter = setting->path[depth];
    const ll_value **member = (const ll_value **)owner->items;
    while (ll_checked_of(*member)->parameter != parameter) {
        member++;
    }
    const bool is_last = depth + 1 == setting->depth;
    if (is_last || !(*member)->present) {
        const char *yaml = is_last ? setting->yaml : least_group(reading->arena, parameter);
        const ll_node *node = ll_yaml_read(reading->arena, yaml, strlen(yaml), parameter->name,
                                           false, reading->error);
        const ll_checked *checked =
            node ? ll_check_value(reading, parameter, node, LL_NOWHERE) : NULL;
        if (!checked) {
            return false;
        }
        *member = &checked->value;
    }
    return is_last || apply(reading, *member, setting, depth + 1);
}

static _Noreturn void conclude_refused(const ll_error *error) {
    if (error->status != LL_BAD_INPUT) {
        ll_conclude(LL_CHECK_FAILED,
                    "%s\nconfigure must declare its ports and return LL_OK, or else return "
                    "host->refuse(...)",
                    error->cause);
    }
    ll_conclude_with(&(ll_ruling){.was_refused = true, .words = *error});
}

static ll_link *keep_only(ll_description *description, size_t variant) {
    ll_link *link = description->links += variant;
    description->n_links = description->info.n_variants = 1;
    link->info.baseline = 0;
    link->info.n_points = ll_smaller(link->info.n_points, 1);
    if (link->info.points_are_searched) { /* the checks take the point where a search starts */
        static const double first_db = 0;
        link->info.points_are_searched = false;
        link->info.points_db = &first_db;
        link->info.n_points = 1;
    }
    return link;
}

/* The checks record each stage's outputs, and fence in those of the stage under test. */
static void keep_outputs_whole(ll_experiment *experiment, const ll_component *stage) {
    for (size_t n = 0; n < experiment->n_all_nodes; n++) {
        ll_node_plan *node = experiment->all_nodes[n];
        const ll_instance *owner = node->instance->owner;
        if (owner && node->instance->component == stage &&
            (owner->owner || !ll_is_of_users(owner->axis))) {
            ll_conclude(LL_CHECK_SKIPPED, "it runs for each block, or as a part of another stage\n"
                                          "give a --pipeline in which it stands alone");
        }
        for (size_t i = 0; node->instance->n_parts && i < node->instance->n_outputs; i++) {
            node->outputs[i].is_read = true;
        }
    }
    if (!ll_plan_memory(experiment)) {
        conclude_refused(experiment->reading.error);
    }
}

ll_bench ll_bench_wire(const ll_case *c, ll_isa isa, const ll_setting *setting) {
    ll_error *error = ll_trial_memory(1, sizeof *error);
    ll_experiment *experiment = ll_experiment_new(c->context, c->pipeline->path, error);
    ll_bench bench = {.component = c->component, .experiment = experiment};
    experiment->host.isa = isa;
    if (!ll_describe(&experiment->reading, c->pipeline, &experiment->description)) {
        conclude_refused(error);
    }
    ll_link *link = keep_only(&experiment->description, c->variant);
    if (c->component->role == LL_ROLE_ANALYSIS) {
        ll_watch(c->component, c->component, &experiment->host);
        if (!ll_place_analysis(experiment, c->component, link)) {
            conclude_refused(error);
        }
        bench.stage = ll_analysis_stage(&link->chain);
        bench.values = link->chain.stages[bench.stage]->values;
    } else {
        bench.values = ll_find_in_chain(&link->chain, c->component, &bench.stage);
        ll_watch(c->component, link->chain.stages[bench.stage]->component, &experiment->host);
    }
    if ((setting && !apply(&experiment->reading, &bench.values->value, setting, 0)) ||
        !ll_wire_described(experiment)) {
        conclude_refused(error);
    }
    if (!ll_was_configured()) {
        ll_refuse(
            error, bench.values->place,
            "the stage names the %s, but does not use it\nchoose parameters with which it does",
            ll_component_in_words(&experiment->arena, c->component));
        conclude_refused(error);
    }
    keep_outputs_whole(experiment, link->chain.stages[bench.stage]->component);
    bench.variant = experiment->variants;
    bench.instance = bench.variant->instances[bench.stage];
    bench.db = link->info.points_db[0];
    return bench;
}

bool ll_bench_takes_point(const ll_bench *bench, double db) {
    ll_error ignored;
    return !isnan(bench->db) && ll_check_point(bench->experiment, bench->variant, db, &ignored);
}

double ll_bench_quiet_db(const ll_bench *bench) {
    return ll_bench_takes_point(bench, quiet_db) ? quiet_db : bench->db;
}

size_t ll_bench_sample_frames(const ll_bench *bench) {
    const size_t n_tiles = SAMPLE_BITS / (bench->variant->link->info.n_bits * LL_LANES);
    return LL_LANES * ll_smaller(ll_larger(n_tiles, 2), MOST_SAMPLE_TILES);
}

size_t ll_bench_frame_values(const ll_bench *bench) {
    const ll_variant *variant = bench->variant;
    size_t n_values = 0;
    for (size_t n = 0; n < variant->n_nodes; n++) {
        const ll_instance *instance = variant->instances[n];
        for (size_t i = 0; i < instance->n_outputs; i++) {
            n_values +=
                instance->outputs[i].port.length * ll_port_width(&instance->outputs[i].port);
        }
    }
    return n_values;
}

bool ll_bench_is_plain(const ll_bench *bench, size_t first, size_t last) {
    bool is_plain = true;
    for (size_t i = first + 1; i <= last; i++) {
        const ll_instance *instance = bench->variant->instances[i];
        const bool is_own = instance == bench->instance || instance == bench->instance->partner ||
                            instance->partner == bench->instance;
        const bool has_only_its_type = instance->stage->mapping->n_items <= 1;
        const bool is_usual =
            instance->stage->is_named || (instance->component->flags & LL_DEFAULT_OF_KIND);
        is_plain &= is_own || (has_only_its_type && is_usual);
    }
    return is_plain;
}

bool ll_bench_takes_llrs(const ll_bench *bench) {
    const ll_signal *input = ll_data_input(bench->instance);
    return input && input->port.type == LL_LLRS;
}
