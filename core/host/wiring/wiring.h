/* Step 3, description to plan: configures the plugins, connects their ports, settles the energy
 * budget, merges what variants have in common, and orders the work. The plan is read-only. */
#ifndef LL_WIRING_H
#define LL_WIRING_H

#include "host/pipeline/pipeline.h"

#include <linkloom/sdk/shortcut.h>

#define LL_MAX_THREAD_BYTES ((size_t)16 << 30)
#define LL_MAX_PLAN_BYTES ((size_t)2 << 30) /* of all variants together */
enum {
    LL_MAX_PORT_VALUES = 1 << 30, /* in one frame */
    LL_FRAMES_PER_COPY = 16,      /* between the layouts: a cache line of floats */
    LL_BATCHES_PER_THREAD = 4,    /* whose records may wait for an earlier batch */
};

/* ---- Instances: configured stages. Chains that start alike share them. ---- */

typedef struct ll_signal {
    ll_port port;
    const struct ll_instance *producer;
    size_t index; /* among the producer's outputs */
    size_t step;

    /* An output of a stage with parts consists of outputs of those: one for each entry of its outer
     * axis, or a single one. Any other port with such an axis has a view of each entry here. */
    size_t n_pieces;
    const struct ll_signal **pieces;
    const struct ll_signal *whole; /* that it is a piece or a view of, or NULL */
    size_t first;                  /* its first position there */
} ll_signal;

typedef struct ll_input {
    const ll_signal *signal; /* NULL if absent */
    size_t step;
    bool is_fed_back; /* it was written in the last pass */
} ll_input;

typedef struct ll_carried {
    const ll_signal *signal;
    bool was_read;
} ll_carried;

typedef struct ll_extension {
    const char *id;
    const void *data;
} ll_extension;

typedef struct ll_extensions {
    size_t count;
    ll_extension *items;
} ll_extensions;

/* What a later variant may share, kept where it will look for it. */
typedef struct ll_offspring {
    size_t n_instances, n_nodes;
    const struct ll_instance **instances; /* the stages that come next */
    struct ll_node_plan **nodes;          /* this stage at each noise level */
} ll_offspring;

/* A statistic of a stage with parts is the sum of those of its name in some of them. */
typedef struct ll_counter_source {
    size_t first_part, n_parts;
} ll_counter_source;

typedef struct ll_instance {
    const ll_stage *stage; /* of the first variant that had it */
    const ll_component *component;
    const struct ll_instance *previous, *partner;
    ll_offspring *offspring;
    const char *parameters;
    uint64_t seed;
    ll_config config; /* as the plugin left it */
    const char *notes;
    ll_extensions extensions;
    const char *insisted; /* the id of an extension that its partners must look for, or NULL */
    /* Why it, or for symmetry a component inside it, may lack the trait. NULL if it has it. */
    const char *not_symmetric, *not_ideal, *takes_no_priors;
    size_t n_inputs, n_outputs, n_counters;
    ll_input inputs[LL_MAX_PORTS];
    ll_signal outputs[LL_MAX_PORTS];
    ll_statistic_form counters[LL_MAX_PORTS];
    bool has_trials[LL_MAX_PORTS]; /* declared, so they add up over entries as the sums do */
    size_t n_carried;
    ll_carried *carried; /* the ports that go on to the next stage */

    /* A stage with parts does no work itself. If it is mapped over an axis, they stand side by
     * side, one for each entry. If it is a composite, which is LL_MADE_OF_PARTS, they form a chain.
     */
    size_t n_parts;
    const struct ll_instance **parts;
    const ll_outer_axis *axis;              /* that it is mapped over, or NULL */
    const struct ll_instance *first_mapped; /* equal for all stages that share these entries */
    ll_counter_source counter_sources[LL_MAX_PORTS];
    const struct ll_instance *owner; /* that it is a part of, or NULL */
    size_t part_index;

    const char *loop_text; /* of the first stage of a loop: all that variants must share with it */
    const struct ll_instance *way_back; /* of a stage of the chain in a loop of passes */
    const struct ll_instance *forward;  /* that it is the way back of, or NULL */
} ll_instance;

/* The innermost that it lies in, or NULL. */
static inline const ll_loop *ll_loop_of(const ll_instance *instance) {
    return instance->stage ? instance->stage->loop : NULL;
}

/* False for parts and ways back, which the host has added. */
static inline bool ll_is_in_chain(const ll_instance *instance) {
    return !instance->owner && !instance->forward;
}

static inline bool ll_is_of_users(const ll_outer_axis *axis) {
    return axis && strcmp(axis->name, LL_AXIS_USER) == 0;
}

/* Of the first user. */
static inline size_t ll_frame_length(const ll_port *port) {
    return ll_is_of_users(port->outer) ? port->outer->lengths[0] : port->length;
}

static inline bool ll_needs_noise_level(const ll_instance *instance) {
    bool needs = !instance->n_parts && instance->component->set_point &&
                 !instance->config.ignores_noise_level;
    for (size_t i = 0; i < instance->n_parts; i++) {
        needs |= ll_needs_noise_level(instance->parts[i]);
    }
    return needs;
}

/* The stage of the chain that it is, or lies in. */
static inline const ll_instance *ll_outermost(const ll_instance *instance) {
    while (instance->owner) {
        instance = instance->owner;
    }
    return instance;
}

/* Such a statistic adds up over the turns of a loop. */
static inline bool ll_counts_turns(const ll_statistic_form *form) {
    return strcmp(form->name, LL_STATISTIC_ITERATIONS) == 0 ||
           strcmp(form->name, LL_STATISTIC_PASSES) == 0 ||
           strcmp(form->name, LL_STATISTIC_TRANSMISSIONS) == 0;
}

/* The number of statistics, if it has none of that name. */
static inline size_t ll_counter_named(const ll_instance *instance, const char *name) {
    size_t index = 0;
    while (index < instance->n_counters && strcmp(instance->counters[index].name, name) != 0) {
        index++;
    }
    return index;
}

/* A view has the producer of its whole. A piece is put out by a part of that producer. */
static inline bool ll_is_view(const ll_signal *signal) {
    return signal->whole && signal->whole->producer == signal->producer;
}

/* ---- Nodes: instances at a noise level, with buffers and a turn to run ---- */

typedef struct ll_energy {
    double per_bit, per_symbol;
    bool points_are_esn0;
} ll_energy;

typedef struct ll_slot {
    const ll_signal *signal;
    struct ll_node_plan *producer;
    bool is_read;
    bool is_read_forward; /* in the same pass, and not on the way back */
    bool is_strip;        /* only one strip of one tile exists at a time */
    size_t tile_bytes;    /* of the strip, if it is one */
    size_t index;
    bool is_fed_back;
    struct ll_slot *whole; /* whose memory it lies in, or NULL if it has its own */
} ll_slot;

/* Its steps follow one another: first those of a turn, then those of the way back. */
typedef struct ll_loop_plan {
    const ll_loop *loop;
    struct ll_loop_plan *outer;
    size_t first_node, end_node; /* in `all_nodes`, without the way back */
    size_t first_step, way_back_step, end_step;
    size_t n_done_slots;
    const ll_slot **done_slots; /* a frame is done if all of them say so */
} ll_loop_plan;

typedef struct ll_node_plan {
    const ll_instance *instance;
    const ll_component *functions; /* the instance's component; one with none if it has parts */
    const struct ll_node_plan *previous;
    ll_energy energy;            /* zero unless it needs a noise level */
    size_t index, first_variant; /* a part has those of its owner */
    size_t call_index;           /* the same as `index`, but each part has its own */
    struct ll_node_plan **parts;
    struct ll_node_plan *way_back;
    ll_loop_plan *loop;            /* the innermost that it lies in, or NULL */
    bool is_renewed;               /* each transmission gives it other random numbers */
    ll_slot *inputs[LL_MAX_PORTS]; /* NULL if absent */
    ll_slot outputs[LL_MAX_PORTS];
    size_t record_offsets[LL_MAX_PORTS]; /* in integers per frame */
    size_t entry_offset;                 /* the same, for what it sets aside for `commit` */
    struct ll_step *strips;              /* the step that runs it strip by strip, or NULL */
    size_t steps_per_unit;               /* there */
    size_t done_after;                   /* the index of the step that completes its outputs */
} ll_node_plan;

/* The steps that the schedule uses: 0 for a port that is handed over whole. */
static inline size_t ll_input_step(const ll_node_plan *node, size_t index) {
    const bool in_lanes = node->functions->layout == LL_LAYOUT_LANES;
    return in_lanes && node->inputs[index] ? node->instance->inputs[index].step : 0;
}

static inline size_t ll_output_step(const ll_node_plan *node, size_t index) {
    const ll_component *component = node->functions;
    const bool writes_strips = component->layout == LL_LAYOUT_LANES && !component->absorb;
    return writes_strips ? node->instance->outputs[index].step : 0;
}

/* One node on the whole batch, or several together on each strip of each tile. */
typedef struct ll_step {
    size_t index;
    bool is_strips, is_way_back;
    const ll_loop_plan *loop;
    size_t n_nodes;
    ll_node_plan **nodes;
    size_t n_units, units_per_strip; /* a unit is a whole number of every port's steps */
} ll_step;

typedef struct ll_record {
    ll_statistic_form counter;
    size_t stage;
    size_t offset;
} ll_record;

typedef struct ll_variant {
    ll_link *link;
    const ll_instance **instances; /* one for each stage */
    ll_energy energy;
    size_t n_nodes;
    ll_node_plan **nodes;
    size_t n_records, record_width;
    ll_record *records;
    const ll_record *bit_errors, *iterations; /* NULL if it has none */
} ll_variant;

/* A stage of one variant that gets the committed frames. */
typedef struct ll_commit_stage {
    size_t variant;
    const ll_node_plan *node;
    const ll_value *path;      /* its LL_OUTPUT_FILE, or NULL */
    const char *stem, *ending; /* if so: the names of its files, around the point */
} ll_commit_stage;

typedef struct ll_file_use {
    const char *identity; /* equal for all names of one file */
    const char *path, *words;
    ll_place place;
    bool is_output;
} ll_file_use;

typedef struct ll_topic {
    const char *name;
    int highest, first_answer;
} ll_topic;

typedef struct ll_cleanup {
    void (*destroy)(const void *plan);
    const void *plan;
} ll_cleanup;

struct ll_experiment {
    ll_arena arena;
    ll_reading reading;          /* its error is only valid while wiring */
    const ll_pipeline *pipeline; /* NULL if it was read from saved results, and so has no plans */
    ll_list_text warnings;
    ll_host host;
    ll_extension own_extension; /* that the host itself offers to all stages; its id may be NULL */
    bool foreign_data;
    bool has_one_user; /* whatever the source says */
    bool is_analysis;  /* its chains end in one, and count no errors */
    ll_description description;
    size_t n_foreign_entries;
    const ll_entry *
        *foreign_entries; /* of the components that it uses and linkloom does not ship */
    size_t n_topics;
    ll_topic *topics;
    bool allows_shortcuts;
    ll_arena forgone_plans; /* with shortcuts: a caller may still hold their descriptions */

    bool is_rehearsal;
    double steps_asked_for; /* through `postpone` */

    /* The plans are made afresh if the variants' agreements change, or work was postponed. */
    ll_arena plan_arena;
    size_t least_thread_bytes;
    ll_offspring sources;
    size_t n_cleanups;
    ll_cleanup *cleanups;
    size_t n_instances;
    ll_instance **instances;
    ll_variant *variants;
    size_t n_nodes, n_slots, n_steps;
    ll_node_plan **nodes; /* without parts */
    size_t n_all_nodes;
    ll_node_plan **all_nodes; /* each after those whose outputs it needs, and after its parts */
    ll_step **steps;
    size_t record_width;
    size_t n_tiles;       /* in a full batch */
    size_t n_least_tiles; /* at the start of a point, if a stage wants more than that */
    size_t scratch_bytes, frame_copy_bytes;
    size_t n_commit_stages, n_file_uses;
    ll_commit_stage *commit_stages;
    ll_file_use *file_uses;
};

/* What a plugin's ll_worker pointer leads back to. */
typedef struct ll_hosted_worker {
    ll_worker worker;
    ll_error *error;
    bool gave_reason;
} ll_hosted_worker;

/* experiment.c */
ll_experiment *ll_experiment_new(const ll_context *context, const char *path, ll_error *error);
/* The rest of ll_experiment_wire, for a new experiment. */
bool ll_wire_pipeline(ll_experiment *experiment, const ll_pipeline *pipeline);
/* With `label` NULL, the first. NULL if there is no such variant. */
ll_link *ll_link_labelled(ll_experiment *experiment, const char *label);
bool ll_check_has_plans(const ll_experiment *experiment, ll_error *error);
/* Wires the description, with stand-ins for whatever would take long. */
bool ll_rehearse(ll_experiment *experiment);
bool ll_configure_chain(ll_experiment *experiment, ll_variant *variant);

/* For an experiment whose description is complete. */
bool ll_wire_described(ll_experiment *experiment);
/* Wires a wired experiment again. If that fails, it can only be freed. */
bool ll_forgo_shortcuts(ll_experiment *experiment, ll_error *error);

/* noise_levels.c */
/* Asks each stage whether it has a meaning at this point. */
bool ll_check_point(const ll_experiment *experiment, const ll_variant *variant, double db,
                    ll_error *error);
/* For a variant whose points are searched for, once its energy is settled. */
bool ll_set_coarse_points(const ll_experiment *experiment, const ll_variant *variant);

/* stages.c: gives an earlier instance if one is the same. */
const ll_instance *ll_instantiate(ll_experiment *experiment, const ll_variant *variant,
                                  size_t stage_index);
/* The host's service `add_part`. */
const ll_port *ll_add_part(ll_config *config, const ll_value *const *parts, size_t count);

/* way_back.c: for the stage that ends a loop, once that is configured. */
bool ll_close_loop(ll_experiment *experiment, ll_instance *end);

/* parts.c */
bool ll_are_alike(const ll_outer_axis *a, const ll_outer_axis *b);
/* It starts with the ports that `previous` carries. */
void ll_take_over_ports(ll_arena *arena, ll_instance *instance, const ll_instance *previous);
/* The next part of a composite, or the part for the next entry of a mapped stage. */
ll_instance *ll_new_part(ll_arena *arena, ll_instance *owner, const ll_stage *stage);

/* inputs.c: where an input comes from. With `signal` NULL, it is absent. */
ll_input ll_find_input(ll_experiment *experiment, const ll_instance *instance, const char *name,
                       uint32_t types);
/* The output of the modulator; without one, the bits that are sent. */
const ll_signal *ll_symbols_before(const ll_instance *instance);
/* The entry of the signal that the instance sees; all of it if it knows the axis. */
const ll_signal *ll_as_seen_by(const ll_instance *instance, const ll_signal *signal);

/* signals.c */
ll_carried *ll_carried_port(const ll_instance *instance, const char *name);
bool ll_knows_axis(const ll_component *component, const ll_outer_axis *axis);
/* Of a signal with an outer axis. */
const ll_signal *ll_entry_signal(const ll_signal *signal, size_t entry);
/* `length` positions of `whole`, from `first` on. */
const ll_signal *ll_new_view(ll_arena *arena, const ll_signal *whole, size_t first, size_t length);
const ll_signal *ll_output_named(const ll_instance *instance, const char *name);
const ll_signal *ll_input_named(const ll_instance *instance, const char *name);
const ll_signal *ll_data_output(const ll_instance *instance);
const ll_signal *ll_data_input(const ll_instance *instance);
/* Of one position of one tile. */
size_t ll_slice_bytes(const ll_port *port);

/* owners.c: gives a stage the outputs, statistics, notes and traits of its configured parts. */
bool ll_adopt_parts(ll_experiment *experiment, ll_instance *owner);
/* The host's service `find`. */
const void *ll_find_extension(const ll_instance *seeker, const char *id);

/* shortcuts.c: what the stage offers, or NULL. */
const ll_shortcut *ll_shortcut_of(const ll_instance *instance);
/* What LL_SHORTCUT_ID stands for in this stage's calls of `agree`. */
const char *ll_shortcut_topic(ll_arena *arena, const ll_instance *instance);
/* Whether a stage has taken one that the user did not ask for. */
bool ll_has_chosen_shortcuts(const ll_experiment *experiment);

/* configure.c */
bool ll_call_configure(ll_experiment *experiment, ll_instance *instance);
/* The stage whose `configure` got `config`. NULL, and refused, unless it may add a part now. */
ll_instance *ll_composite_of(ll_config *config, ll_experiment **experiment);
/* Its `configure` has failed, for the cause that the experiment's error holds. */
void ll_abandon_configure(ll_config *config);
void ll_host_fill_configure(ll_host *host);
bool ll_has_postponed(const ll_experiment *experiment);
/* Configures a nested component on its own, and gives its extension. */
const void *ll_nest_alone(ll_experiment *experiment, const char *kind, const char *yaml,
                          const char *id, const void *request);

/* traits.c */
const void *ll_extension_in(const ll_extensions *extensions, const char *id);
/* Records that `component`, which is the instance's own or nested in it, lacks these traits. With
 * `reason` NULL, it has not declared them. */
void ll_withdraw_traits(ll_arena *arena, ll_instance *instance, const ll_component *component,
                        uint32_t traits, const char *reason);
/* The host's service `doubt`. */
const char *ll_doubt_before(const ll_instance *instance, const char *const *vouching);
void ll_warn_if_data_matter(const ll_experiment *experiment, const ll_variant *variant);

/* ports.c */
const ll_port *ll_connect_input(ll_experiment *experiment, ll_instance *instance, const char *name,
                                uint32_t types, uint32_t flags, size_t step);
/* Checks the outputs, and passes them on to the next stage. */
bool ll_publish_outputs(ll_experiment *experiment, ll_instance *instance);
bool ll_check_port_size(ll_experiment *experiment, const ll_instance *instance,
                        const ll_port *port);
/* A port may be dropped only once it has been read, or if it is optional. */
bool ll_check_read(ll_experiment *experiment, const ll_carried *carried,
                   const ll_instance *dropper);
bool ll_check_all_read(ll_experiment *experiment, const ll_instance *last);

/* energy.c */
double ll_energy_factor(const ll_instance *instance, bool nominal);
void ll_settle_energy(ll_variant *variant);
ll_point ll_point_at(const ll_energy *energy, double db);

/* nodes.c */
void ll_add_nodes(ll_experiment *experiment, ll_variant *variant);
void ll_find_reported_records(ll_variant *variant);

/* schedule.c */
void ll_schedule(ll_experiment *experiment);

/* files.c: lists the stages with `commit`, names their files, and refuses one that would destroy
 * another. */
bool ll_plan_files(ll_experiment *experiment);
/* With `db` NaN, the name has no point in it. */
const char *ll_sink_file(ll_arena *arena, const ll_commit_stage *sink, double db, ll_shard shard);

/* budget.c */
bool ll_check_plan_bytes(ll_experiment *experiment, ll_place place, size_t more_bytes);
bool ll_check_thread_bytes(ll_experiment *experiment, ll_place place, size_t bytes);
/* Adds a new instance to the least that a thread needs, and checks both limits. */
bool ll_charge_instance(ll_experiment *experiment, const ll_instance *instance);
/* At least one. */
size_t ll_threads_that_fit(const ll_experiment *experiment, size_t bytes);
bool ll_check_threads(const ll_experiment *experiment, size_t n_threads, ll_error *error);

/* memory.c: sizes buffers and the batch. */
bool ll_plan_memory(ll_experiment *experiment);
/* Of one frame in the frame layout, rounded up to the alignment. */
size_t ll_frame_bytes(const ll_port *port);

#endif
