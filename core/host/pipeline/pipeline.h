/* Step 2, tree to description: one link for each variant, with overrides applied, receive stages
 * implied and paired, and every parameter checked against its table. No plugin code runs here. */
#ifndef LL_PIPELINE_H
#define LL_PIPELINE_H

#include "host/base/hash.h"
#include "host/document/document.h"
#include "host/loader/loader.h"
#include "host/pipeline/plot_key.h"

enum {
    LL_MAX_VARIANTS = 1024,
    LL_MAX_POINTS = 10000,
    LL_MAX_ALL_POINTS = 1000000, /* of all variants together */
    LL_MAX_STAGES = 64,
    LL_MAX_OVERRIDES = 256,               /* that one variant gets */
    LL_MAX_DESCRIPTION_BYTES = 256 << 20, /* with every variant written out */
};

/* In rising order of precedence. */
typedef enum ll_origin {
    LL_FROM_SET,
    LL_FROM_SWEEP,
    LL_FROM_COMPARE
} ll_origin;

typedef struct ll_override {
    const ll_node *key; /* a dotted path */
    const ll_node *value;
    ll_origin origin;
    const char *assignment; /* as it was given, if it comes from ll_pipeline_set */
    bool *reached;          /* set once any variant has the stage that it names */
    bool is_done;           /* in the variant at hand */
    /* True for what is left of a mapping once its members have become overrides of their own. It
     * only sees to it that they have a mapping to go into, and gives a stage its "id" and "for". */
    bool is_opening;
} ll_override;

struct ll_pipeline {
    ll_arena arena;
    const char *path, *text;
    const ll_node *root;
    size_t n_sets;
    ll_override *sets;
};

/* What every step of the description needs. */
typedef struct ll_reading {
    ll_arena *arena;
    const ll_context *context;
    const char *path;
    ll_error *error;
    ll_list_text *warnings; /* that were given; NULL to give none */
} ll_reading;

/* Variants and repeated wiring meet the same cause many times, but the user hears of it once. */
void ll_warn_once(const ll_reading *reading, ll_place place, const char *text);

/* ---- Values ---- */

typedef struct ll_checked {
    ll_value value; /* first, so that a plugin's ll_value leads back here */
    ll_place place;
    const ll_parameter *parameter; /* NULL for a stage */
    const ll_component *component;
    bool is_list;
    uint64_t stream;
} ll_checked;

static inline const ll_checked *ll_checked_of(const ll_value *value) {
    return (const ll_checked *)value;
}

/* `node` NULL takes the preset, and blames `fallback` for it. */
const ll_checked *ll_check_value(const ll_reading *reading, const ll_parameter *parameter,
                                 const ll_node *node, ll_place fallback);
ll_checked *ll_check_stage(const ll_reading *reading, const ll_component *component,
                           const ll_node *mapping);
/* `bpsk` as {type: bpsk}. NULL for a list. */
const ll_node *ll_component_mapping(ll_arena *arena, const ll_node *node);
/* A group's shorthand as the mapping that it stands for; any other node as it is. */
const ll_node *ll_spelled_out(ll_arena *arena, const ll_parameter *parameter, const ll_node *node);
/* The parameters of the group, or of the component that `node` or the preset names; else NULL. */
const ll_parameter *const *ll_table_within(const ll_reading *reading, const ll_parameter *parameter,
                                           const ll_node *node);
const ll_parameter *ll_parameter_named(const ll_parameter *const *table, const char *name);
/* As YAML, presets included. Equal values give equal text. */
const char *ll_value_text(ll_arena *arena, const ll_value *value);
const char *ll_parameter_in_words(ll_arena *arena, const ll_parameter *parameter);

/* ---- Links ---- */

/* Stages that a frame goes through again and again, until it is done. */
typedef struct ll_loop {
    const struct ll_loop *outer; /* that it lies in, or NULL */
    const struct ll_stage *first;
    const struct ll_stage *decoder; /* where the passes turn back; NULL for transmissions */
    const struct ll_stage *end;     /* the loop's own stage, which is its last */
    size_t n_turns;                 /* at most */
    const int *redundancy_versions;
} ll_loop;

static inline bool ll_lies_in_loop(const ll_loop *inner, const ll_loop *loop) {
    while (inner && inner != loop) {
        inner = inner->outer;
    }
    return inner == loop;
}

typedef struct ll_stage {
    const char *kind;
    ll_place place;
    const ll_node *mapping;
    const char *id;
    const ll_component *component;
    const struct ll_stage *partner; /* of a receive stage */
    bool implied;
    size_t ordinal; /* among the stages of its kind */
    const ll_checked *values;
    const void *request; /* of an analysis */
    const ll_loop *loop; /* the innermost that it lies in, or NULL */
    bool serves_loop;    /* it would not be there without a loop */

    /* While the chain is being resolved. */
    bool is_vacant;             /* `none` */
    bool swapped;               /* by an override */
    ll_origin swapped_by;       /* if so */
    const ll_component *former; /* what the file had in its place */
    size_t written_at;          /* its index in the file's chain, unless it is implied */
    bool is_named;              /* by its partner, as one of the stages that undo it */
} ll_stage;

typedef struct ll_chain {
    ll_place place;
    size_t n_stages;
    ll_stage **stages;
} ll_chain;

#define LL_MAX_LIMIT_DB 1000

/* The Eb/N0 below which no code works. The name is NULL if none is known. */
typedef struct ll_limit {
    const char *name;
    double ebn0_db;
} ll_limit;

typedef struct ll_rare_settings {
    double relative_error, seconds;
    uint64_t max_frames;
} ll_rare_settings;

typedef struct ll_link {
    ll_variant_info info; /* the wiring adds the stages and what follows from them */
    ll_limits until;
    ll_rare_settings rare;
    ll_hash link_hash;       /* only of saved results: of all that decides the error rates */
    ll_limit limit;          /* only of saved results */
    const char *caption;     /* for people: "log-map, 10 users" */
    const char *compared_as; /* the part of that which is not the cell; may be empty */
    const ll_error *unfit;   /* why an analysis has no place in its chain, or NULL */
    bool nominal_energy;
    ll_place points_place;
    const ll_node *root; /* with its overrides */
    ll_chain chain;
} ll_link;

typedef struct ll_description {
    ll_experiment_info info;
    size_t n_links;
    ll_link *links;
    ll_plot_key plot;
    const size_t *order; /* of the links, by the values of their cells */
} ll_description;

bool ll_describe(const ll_reading *reading, const ll_pipeline *pipeline,
                 ll_description *description);
/* Leaves the chain that a single pass of a single transmission would go through. */
void ll_drop_loops(ll_chain *chain);
/* The settings of an analysis or a loop, from the top-level key of its name. */
const ll_checked *ll_check_analysis(const ll_reading *reading, const ll_node *root,
                                    const ll_component *analysis);
/* Says which variant an error is about, if there are several. */
void ll_blame_variant(const ll_description *description, const ll_link *link, ll_error *error);
/* `decoder "turbo"` */
const char *ll_component_in_words(ll_arena *arena, const ll_component *component);

#endif
