/* Watches a few frames to learn which random numbers a frame draws, and lays out their cells. */
#include "host/random/random.h"
#include "study/rare/rare.h"

enum {
    /* Enough that some are lost at the foot, and so go through every turn of a loop. */
    SURVEY_FRAMES = 4 * LL_LANES,
    N_CELL_TYPES = LL_WORD_CELLS + 1,
};

/* The tracks that are new since the last call are this one's. */
static bool name_drawer(ll_executor *executor, const ll_call *call) {
    const ll_layout_of_draws *layout = &ll_sampler_of(executor)->layout;
    for (size_t i = layout->n_tracks; i-- > 0 && !layout->tracks[i].drawer;) {
        layout->tracks[i].drawer = call;
        layout->tracks[i].is_drawers_own =
            layout->tracks[i].stream.key == call->hosted.worker.stream.key;
    }
    return true;
}

static ll_role role_of(const ll_track *track) {
    return ll_outermost(track->drawer->node->instance)->component->role;
}

static void choose_cells(ll_track *track) {
    track->is_of_channel = role_of(track) == LL_ROLE_CHANNEL;
    track->cell_stream = track->stream;
    track->cell_draw = track->draw;
    if (track->draw == LL_DRAW_BITS) {
        track->type = LL_BIT_CELLS;
    } else if (track->draw == LL_DRAW_WORDS && !track->is_of_channel) {
        track->type = LL_WORD_CELLS;
    } else if (track->draw != LL_DRAW_NORMAL) { /* the stream may give normal numbers too */
        track->cell_stream =
            ll_stream_derive(ll_stream_derive_text(track->stream, "latent"), track->draw);
        track->cell_draw = LL_DRAW_NORMAL;
    }
}

/* A fading channel draws its noise from its own stream, and its gains from derived ones. A deep
 * fade allows only tiny moves of the gains, which must not hold the noise back. */
static bool move_alike(const ll_track *a, const ll_track *b) {
    return a->drawer->node->index == b->drawer->node->index && a->draw == b->draw &&
           a->is_drawers_own == b->is_drawers_own;
}

/* The last groups are kept for whatever has no room, one for each type of cell. */
static void choose_groups(ll_layout_of_draws *layout) {
    layout->n_groups = 0;
    ll_track firsts[LL_MAX_GROUPS] = {0};
    const size_t n_separate = LL_MAX_GROUPS - N_CELL_TYPES;
    for (ll_track *track = layout->tracks; track < layout->tracks + layout->n_tracks; track++) {
        size_t g = 0;
        while (g < layout->n_groups && (firsts[g].type != track->type ||
                                        (g < n_separate && !move_alike(&firsts[g], track)))) {
            g++;
        }
        if (g == layout->n_groups) {
            firsts[layout->n_groups++] = *track;
            layout->groups[g] =
                (ll_group){.type = track->type, .is_data = role_of(track) == LL_ROLE_SOURCE};
        }
        track->group = g;
    }
}

static void place_cells(ll_layout_of_draws *layout) {
    for (size_t g = 0; g < layout->n_groups; g++) {
        ll_group *group = &layout->groups[g];
        group->first_cell = layout->n_cells;
        for (ll_track *track = layout->tracks; track < layout->tracks + layout->n_tracks; track++) {
            if (track->group == g) {
                track->first_cell = layout->n_cells;
                layout->n_cells = ll_size_sum(layout->n_cells, track->type == LL_BIT_CELLS
                                                                   ? (track->length + 31) / 32
                                                                   : track->length);
            }
        }
        group->n_cells = layout->n_cells - group->first_cell;
    }
}

static bool watch_frames(ll_sampler *sampler, double db, size_t n_frames) {
    ll_executor *executor = sampler->executor;
    int64_t bit_errors[SURVEY_FRAMES];
    sampler->layout = (ll_layout_of_draws){0};
    sampler->free_draws = NULL;
    sampler->is_surveying = true;
    executor->inspect = name_drawer;
    executor->db = INFINITY; /* so that every stage is brought to its point again */
    const bool ok =
        ll_decode_fresh(sampler, db, LL_FRAMES_PER_POPULATION / 2, n_frames, bit_errors);
    executor->inspect = NULL;
    sampler->is_surveying = false;
    return ok;
}

bool ll_survey(ll_sampler *sampler, double db) {
    ll_layout_of_draws *layout = &sampler->layout;
    if (!watch_frames(sampler, db, SURVEY_FRAMES)) {
        return false;
    }
    for (size_t i = 0; i < layout->n_tracks; i++) {
        choose_cells(&layout->tracks[i]);
    }
    choose_groups(layout);
    place_cells(layout);
    return layout->n_cells <= LL_MAX_CELLS ||
           ll_refuse(&sampler->executor->error, ll_variant_of(sampler)->link->chain.place,
                     "a frame draws %zu random numbers, and rare can follow %d\nuse shorter "
                     "frames, or fewer chips or users",
                     layout->n_cells, LL_MAX_CELLS);
}

bool ll_check_draws_by_frame(ll_sampler *sampler, double db) {
    ll_executor *executor = sampler->executor;
    const double *usual_db = executor->draws_db;
    const double other_db = *usual_db + 1;
    executor->draws_db = &other_db;
    bool ok = watch_frames(sampler, db, LL_LANES);
    const uint64_t other_streams = sampler->layout.frameless_streams;
    executor->draws_db = usual_db;
    ok = ok && watch_frames(sampler, db, LL_LANES);
    return ok && (sampler->layout.frameless_streams == other_streams ||
                  ll_refuse(&executor->error, ll_variant_of(sampler)->link->chain.place,
                            "a stage draws random numbers once for each point, so each point is "
                            "another link\nlet it draw them for each frame, or in configure"));
}
