/* All of an iterative decoder but its algorithm: hard decisions, stop rules, the errors after each
 * iteration, a pool that keeps the lanes busy when frames stop early, and its part in a loop of
 * passes. A decoder gives an ll_schedule, and in `configure` calls in turn:
 *
 *     ll_plan_intake, ll_plan_iterations, ll_reserve and ll_reserve_carried, ll_finish_plan
 *
 * Its `absorb` is ll_absorb_llrs, and its `digest` ll_decode_tile. Compile pkg-config's
 * `decoder_sources` with it. examples/product_code.c is a whole decoder. */
#ifndef LINKLOOM_SDK_DECODER_ITERATIVE_H
#define LINKLOOM_SDK_DECODER_ITERATIVE_H

#include <linkloom/sdk/decoder/intake.h>
#include <linkloom/sdk/stop.h>

/* The parameters that these functions read. Without `iterations` there is one; without `stop`, no
 * rule; without `output`, the output is bits. */
#define LL_ITERATIONS_PARAMETER(preset_count, help_text)                                           \
    LL_PARAMETER(.name = "iterations", .preset = (preset_count), .min = 1, .max = 1000,            \
                 .help = (help_text))
#define LL_STOP_PARAMETER                                                                          \
    LL_PARAMETER(.name = "stop", .type = LL_COMPONENT, .kind = "stop", .flags = LL_LIST,           \
                 .preset = "fixed", .help = "Any of these rules ends a frame's iterations.")
#define LL_OUTPUT_PARAMETER                                                                        \
    LL_PARAMETER(.name = "output", .type = LL_CHOICE, .choices = LL_NAMES("bits", "llrs"),         \
                 .preset = "bits", .help = "llrs suits an outer decoder.")

/* The ports that ll_plan_iterations connects. A decoder's own inputs follow them. In a loop,
 * "extrinsic" is the last of these outputs, and the decoder's own follow that. */
enum {
    LL_INPUT_LLRS,
    LL_INPUT_SENT, /* only with the parameter `iterations` */
};
enum {
    LL_OUTPUT_DATA,
    LL_OUTPUT_ITERATION_ERRORS
};

/* ---- Memory ---- */

/* A place in the memory of a group. A zeroed one is none, and ll_memory gives NULL for it. */
typedef struct ll_region {
    enum {
        LL_NO_MEMORY,
        LL_TEMPORARY, /* lasts for one iteration, or for all of them with `keeps_lanes` */
        LL_CARRIED,   /* lasts from one to the next, and moves with a frame to another lane */
    } lifetime;
    size_t offset;
} ll_region;

/* How carried memory holds its lanes. */
typedef enum ll_carried_form {
    LL_CARRIED_ROWS,    /* `count` rows */
    LL_CARRIED_BITS,    /* `count` words, with lane l in bit l */
    LL_CARRIED_FLOATS,  /* float [count][n_lanes] */
    LL_CARRIED_RECORDS, /* `count` bytes for each lane in turn */
} ll_carried_form;

typedef struct ll_carried_memory {
    ll_carried_form form;
    size_t count;
    ll_region region;
    const struct ll_carried_memory *next;
} ll_carried_memory;

/* ---- The decoder's side ---- */

/* One group of lanes that is being decoded. */
typedef struct ll_decoding {
    const struct ll_iterative_plan *plan;
    const ll_worker *worker;
    const ll_work *work;
    ll_lane_group group; /* in the pool, only its `channel` means anything */
    char *carried;
    struct ll_lane_table *lanes;
    bool is_pool;
} ll_decoding;

typedef struct ll_iteration {
    size_t number;        /* from 1. Lanes in the pool differ in it, but all are past the first */
    bool is_last;         /* so no later one, and no later pass, needs its extrinsics */
    bool may_stop;        /* so the stop rules will look at its LLRs */
    bool needs_decisions; /* its a-posteriori LLRs are wanted, for those rules or for the output */
} ll_iteration;

typedef struct ll_schedule {
    /* Readies the carried memory for new frames, whose LLRs are in group.channel. */
    void (*start)(const ll_decoding *d);
    /* Gives the lanes that the decoder itself finds to be done, as by a syndrome; else 0. */
    uint64_t (*iterate)(const ll_decoding *d, ll_iteration iteration);
    /* One of its arrays after an iteration. The output comes from LL_POSTERIOR_2. NULL if it has
     * written the signs to plan->stop.signs itself. */
    const ll_row *(*llrs)(const ll_decoding *d, ll_quantity quantity);
    /* Only for a decoder whose `llrs` gives NULL: writes the hard decisions on the data. */
    void (*decide)(const ll_decoding *d, uint64_t *bits);

    /* For a decoder that is LL_GIVES_EXTRINSIC. After a group's last iteration: a row for each code
     * bit, with all that is known of it but its own row of group.channel. The caller may change
     * those rows. If frames can stop early, only the channel and the carried memory are still as
     * each frame left them. */
    ll_row *(*extrinsics)(const ll_decoding *d);
    /* In place of `start`, from a loop's second pass on: group.channel is new, and the carried
     * memory is as each frame left it. Without this, every pass starts afresh. */
    void (*resume)(const ll_decoding *d);
} ll_schedule;

/* What a decoder tells of itself. The arrays must last as long as the plan. */
typedef struct ll_decoder_form {
    const ll_schedule *schedule;
    const ll_port *data;       /* the bits that it is to find */
    size_t n_rows;             /* in each array that `llrs` gives */
    const uint32_t *data_rows; /* the row of each of those bits */
    size_t n_watched;
    const uint32_t *watched; /* the rows that stop rules see */
    uint32_t quantities;     /* that `llrs` can give, as a set of 1 << quantity */
    bool is_systematic;      /* the channel tells of the watched bits themselves */
    bool stops_itself;       /* `iterate` may give lanes */
    bool keeps_lanes;        /* no pool: an iteration depends on its number, or on the frame's */
} ll_decoder_form;

typedef struct ll_stop_plan {
    size_t n_rules; /* that may stop early */
    struct ll_planned_rule {
        const ll_stop *stop;
        ll_region memory;
    } * rules;
    uint32_t wants_signs, wants_values; /* a decoder may add to these before ll_finish_plan */
    bool wants_decided;
    ll_region signs[LL_N_QUANTITIES], values[LL_N_QUANTITIES];
} ll_stop_plan;

/* A decoder's own plan starts with this. */
typedef struct ll_iterative_plan {
    ll_intake intake;
    ll_decoder_form form;
    size_t n_iterations;
    bool counts_iterations, knows_sent, gives_llrs;
    ll_stop_plan stop;
    ll_region tie_bits; /* one word for each of form.n_rows */
    ll_region decided, sent, output_llrs;
    const ll_carried_memory *carried;
    size_t carried_bytes, carried_at; /* the second is the group's place in the scratch */
    size_t pool_at;                   /* in the worker's state; 0 if there is no pool */
    bool gives_extrinsics;            /* a loop turns back at this decoder */
    bool saves_frames;                /* their carried memory, from one pass to the next */
    size_t saved_at;                  /* in the tile's state: that of each group in turn */
    size_t n_passes;                  /* of that loop, at most */
} ll_iterative_plan;

/* Adds the ports and the statistic of iterations, and nests the stop rules. */
bool ll_plan_iterations(ll_config *config, ll_iterative_plan *plan, ll_decoder_form form);
ll_region ll_reserve(ll_config *config, size_t count, size_t item_bytes);
ll_region ll_reserve_carried(ll_config *config, ll_iterative_plan *plan, ll_carried_form form,
                             size_t count);
/* Ends `configure`. */
ll_status ll_finish_plan(ll_config *config, ll_iterative_plan *plan);

ll_status ll_decode_tile(ll_worker *worker, const ll_work *work, size_t tile);

/* From `iterate`: writes `count` words, with lane l in bit l, to a port of bits, for the frames
 * that are still iterating. Each frame is left with those of its last iteration. */
void ll_put_active_lanes(const ll_decoding *d, const uint64_t *bits, size_t count,
                         const ll_buffer *port);

static inline void *ll_memory(const ll_decoding *d, ll_region region) {
    char *start = region.lifetime == LL_CARRIED ? d->carried : (char *)d->worker->scratch;
    return region.lifetime == LL_NO_MEMORY ? NULL : start + region.offset;
}

/* The iteration that each lane is in, from 1, if they may differ in it; else NULL. */
const uint32_t *ll_lane_iterations(const ll_decoding *d);

/* Whether the frames go on from a loop's last pass, so that iteration 1 is not their first. */
static inline bool ll_has_resumed(const ll_decoding *d) {
    return d->plan->saves_frames && d->plan->form.schedule->resume && d->work->pass > 0;
}

/* A group of the batch, for a caller that runs the schedule itself. */
static inline ll_decoding ll_decoding_of(const ll_iterative_plan *plan, const ll_worker *worker,
                                         const ll_work *work, size_t group) {
    return (ll_decoding){.plan = plan,
                         .worker = worker,
                         .work = work,
                         .group = ll_open_group(&plan->intake, worker, work, group),
                         .carried = (char *)worker->scratch + plan->carried_at};
}

#endif
