/* Follows lost frames from a noise level where they can be counted to one where they cannot.
 *
 * A frame is its random numbers. A population starts with the frames that are lost at the foot of a
 * ladder of noise levels. On each higher level it keeps those that are still lost, copies them, and
 * moves the copies' numbers about while they stay lost. Its total weight estimates the FER there,
 * without bias. A pilot chooses the levels and the sizes of the moves beforehand.
 *
 * docs/rare.md has the method and its sources. */
#ifndef LL_RARE_H
#define LL_RARE_H

#include "host/random/steering.h"
#include "study/estimates/estimates.h"

enum {
    LL_MAX_GROUPS = 16,
    LL_MAX_CELLS = 1 << 21, /* of a frame's random numbers */
    LL_MAX_LEVELS = LL_MAX_RARE_POINTS + 200,
    LL_FRAMES_PER_POPULATION = 1 << 24, /* numbers that are its own */
};

/* ---- The random numbers of one frame, in cells of 32 bits ---- */

typedef enum ll_cell_type {
    /* A normal number. A uniform number or word is made from it, so that one kind of move serves
     * noise, gains, delays and the flips of a channel of bits. */
    LL_LATENT_CELLS,
    LL_BIT_CELLS,  /* 32 bits */
    LL_WORD_CELLS, /* a word as it is, as for a shuffle, where near words do not act alike */
} ll_cell_type;

/* All that a frame draws of one kind from one stream. */
typedef struct ll_track {
    ll_stream stream;
    ll_stream cell_stream; /* that its cells are drawn from, as `cell_draw` */
    size_t length; /* in positions. Later ones keep the numbers of the frame's first ancestor */
    size_t group, first_cell;
    const ll_call *drawer; /* the first to draw from it */
    ll_draw draw, cell_draw;
    ll_cell_type type;
    bool is_drawers_own; /* and not derived from that */
    bool is_of_channel;
} ll_track;

/* Tracks that move together, by steps of one size. */
typedef struct ll_group {
    ll_cell_type type;
    bool is_data;
    size_t first_cell, n_cells;
} ll_group;

typedef struct ll_layout_of_draws {
    size_t n_tracks, n_groups, n_cells;
    ll_track *tracks;
    ll_group groups[LL_MAX_GROUPS];
    /* Sums up the streams of draws that belong to no frame of the batch. */
    uint64_t frameless_streams;
} ll_layout_of_draws;

/* They never change once they are made, so copies of a frame share them. */
typedef struct ll_draws {
    size_t n_holders;
    struct ll_draws *next_free;
    uint64_t ancestor; /* the counted frame that they descend from, which names the family */
    uint32_t *cells;
} ll_draws;

/* ---- The ladder ---- */

/* One way to change the numbers of a group. */
typedef struct ll_move {
    float step;   /* from 0 to 1 */
    float chance; /* that it is the one to be tried */
} ll_move;

/* A hard decoder fails when each of many bits is just wrong. If all latent numbers move at once,
 * one of those bits nearly always comes right. So a sparse move takes only one number in so many.
 */
enum {
    LL_SPARSENESS = 7
};

typedef struct ll_level {
    double db; /* for a chain without a noise level, 0 at its point and negative before */
    size_t n_frames, n_moves;        /* of a population, and of each frame */
    ll_move moves[LL_MAX_GROUPS][2]; /* the second is sparse */
} ll_level;

/* How a chain without a noise level is made to lose more. Scaling its channel's latent numbers
 * suits most. But that brings the chance of an event only up to a half, and a code may survive so
 * many erasures. Its uniform numbers and words are then shifted. */
typedef enum ll_worsening {
    LL_BY_SCALING,
    LL_BY_SHIFTING_DOWN,
    LL_BY_SHIFTING_UP,
} ll_worsening;

typedef struct ll_ladder {
    ll_worsening worsening;
    uint64_t pilot_frames;
    bool loses_nothing;
    size_t n_counted; /* the first points, which need no ladder */
    size_t n_levels;  /* 0 if those are all. The first is the foot, where n_frames are counted */
    ll_level levels[LL_MAX_LEVELS];
} ll_ladder;

/* ---- Sampler: one thread's means to run a variant on random numbers of its choice ---- */

/* Numbers for the moves, one after another. */
typedef struct ll_supply {
    ll_stream stream;
    size_t n_refills, n_left;
    uint32_t *values;
} ll_supply;

typedef struct ll_sampler {
    ll_steering steering; /* first, so that a draw leads back here */
    ll_executor *executor;
    ll_arena arena; /* for one task */
    size_t variant;
    bool *runs;
    ll_worsening worsening;
    bool has_noise_level, is_surveying;
    ll_layout_of_draws layout;
    ll_draws *free_draws;
    ll_supply normals, words;
    uint64_t n_decoded;
    ll_timing *timings; /* for each node */
    struct ll_describer *describer;

    /* Of the batch that is being run. */
    ll_batch batch;
    ll_draws *const *given; /* NULL if its frames draw afresh */
    float scale, shift;     /* of the channel's latent numbers */
    size_t last_track;
} ll_sampler;

static inline const ll_variant *ll_variant_of(const ll_sampler *sampler) {
    return &sampler->executor->experiment->variants[sampler->variant];
}

static inline ll_sampler *ll_sampler_of(const ll_executor *executor) {
    return executor->user;
}

static inline double ll_level_of_point(const ll_sampler *sampler, size_t point) {
    return sampler->has_noise_level ? ll_variant_of(sampler)->link->info.points_db[point] : 0;
}

/* A function that gives false has left the cause in the executor's error. */

/* sampler.c. The zeroed sampler takes an open executor, and only its arena needs freeing. */
void ll_sampler_open(ll_sampler *sampler, ll_executor *executor, size_t variant);
/* Zeroed and aligned, until the task ends. */
void *ll_sampler_memory(ll_sampler *sampler, size_t count, size_t item_bytes);
/* Whether every stage has a meaning at this level. */
bool ll_can_decode_at(const ll_sampler *sampler, double db);
/* Both give each frame's bit errors. */
bool ll_decode_fresh(ll_sampler *sampler, double db, uint64_t first_frame, size_t n_frames,
                     int64_t *bit_errors);
bool ll_decode_given(ll_sampler *sampler, double db, ll_draws *const *given, size_t n_frames,
                     int64_t *bit_errors);
/* The number that the stages will see for the first of the next given frames. */
uint64_t ll_next_given_frame(void);

/* survey.c: runs a few frames at this level, to see what they draw. */
bool ll_survey(ll_sampler *sampler, double db);
/* Refuses a chain that draws something once for each point, which no ladder could follow. */
bool ll_check_draws_by_frame(ll_sampler *sampler, double db);

/* tracks.c */
/* NULL for one that the survey has not seen. */
ll_track *ll_find_track(ll_sampler *sampler, ll_stream stream, ll_draw draw);
/* The sampler's ll_steering. */
void ll_steer_draw(ll_steering *steering, ll_draw_request request);
/* Writes the cells that this frame has if it draws afresh. */
void ll_capture_frame(const ll_sampler *sampler, uint64_t frame, uint32_t *cells);
/* Whether a uniform number or a word lies in the last steps of its range. */
bool ll_is_too_fine(const ll_sampler *sampler, const ll_draws *draws);

/* moves.c */
/* Gives the moves the random numbers of this population. */
void ll_seed_moves(ll_sampler *sampler, uint64_t population);
double ll_next_uniform(ll_sampler *sampler);
/* The caller is their one holder. */
ll_draws *ll_new_draws(ll_sampler *sampler, uint64_t ancestor);
void ll_release(ll_sampler *sampler, ll_draws *draws);
/* New draws near the old ones, which are as likely to lead back. So a chain that accepts just those
 * that stay lost keeps the distribution of lost frames. */
ll_draws *ll_propose(ll_sampler *sampler, const ll_draws *from, size_t group, bool is_sparse,
                     double step);
/* The same, for a group and a step that are chosen as the level says. */
ll_draws *ll_propose_at(ll_sampler *sampler, const ll_draws *from, const ll_level *level);

static inline ll_draws *ll_hold(ll_draws *draws) {
    draws->n_holders++;
    return draws;
}

/* ---- Populations ---- */

enum {
    LL_MAX_POPULATION = 1280
};

typedef struct ll_lost_frame {
    ll_draws *draws;
    double weight; /* the part of the FER that it stands for */
    int64_t bit_errors;
    bool was_cut_short; /* an excursion of it or an ancestor was, so its weight is too low */
} ll_lost_frame;

/* A family's frames stand together. */
typedef struct ll_population {
    size_t count;
    ll_lost_frame frames[LL_MAX_POPULATION];
} ll_population;

/* population.c */
double ll_total_weight(const ll_population *population);
/* Counts the foot's frames, from `first_frame` on, and keeps those that are lost. */
bool ll_found_population(ll_sampler *sampler, const ll_level *foot, uint64_t first_frame,
                         ll_population *population);
bool ll_decode_population(ll_sampler *sampler, double db, const ll_population *population,
                          int64_t *bit_errors);
/* `offset` from 0 to 1. Picks frames at even intervals of the total weight (systematic resampling),
 * and gives their indexes. */
void ll_pick_by_weight(const ll_population *population, double offset, size_t count, size_t *picks);
/* The two halves of a climb. The first keeps the frames that are still lost, and copies them up to
 * the level's number. The second moves them. */
bool ll_select(ll_sampler *sampler, const ll_level *level, ll_population *population);
bool ll_spread(ll_sampler *sampler, const ll_level *level, double last_db,
               ll_population *population);

/* Gives each of these lost frames the level's moves. The caller holds them, before and after. */
bool ll_wander(ll_sampler *sampler, const ll_level *level, ll_draws **frames, size_t count);

/* patterns.c: for at most LL_SPECIMENS frames that are lost at this level. */
bool ll_describe_frames(ll_sampler *sampler, double db, ll_draws *const *lost, size_t n_frames,
                        ll_specimen *specimens);

/* foot.c */
typedef struct ll_foot {
    double db, fer;
    ll_worsening worsening;
} ll_foot;

/* At or below the top. If no level loses 2% of the frames, it is the one that loses most. */
bool ll_find_foot(ll_sampler *sampler, double top_db, ll_foot *foot);

/* tuning.c */
/* By which to change a step after which a share `measured` of the frames stayed lost. */
double ll_factor_towards(double wanted, double measured);
/* Improves the level's steps in so many rounds, and sets the chances and the number of moves. */
bool ll_tune_moves(ll_sampler *sampler, const ll_population *population, ll_level *level,
                   size_t n_rounds);

/* pilot.c */
bool ll_check_can_estimate(const ll_link *link, ll_error *error);
bool ll_build_ladder(ll_sampler *sampler, ll_ladder *ladder);

/* climb.c: takes the population of this number up the ladder. */
bool ll_climb(ll_sampler *sampler, const ll_ladder *ladder, uint64_t number,
              ll_point_outcome *outcomes);
/* Builds the ladder and climbs it again, for the frame that a pattern gave as its example. */
ll_draws *ll_find_example(ll_sampler *sampler, size_t point, uint64_t example);

#endif
