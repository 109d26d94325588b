/* The steps that a search can take, and how early each may end.
 *
 * Points lie on a lattice of round values, so variants with like curves choose the same ones, and
 * are paired there. A point beyond the waterfall would lose next to no frames, and cost the most.
 * So a point ends early if it has no error long after the point before it would have had many, or
 * if it is clearly below the target. */
#include "study/search/search.h"

/* In hundredths of a dB, which is the finest step. */
static const long round_steps[] = {1000, 500, 200, 100, 50, 25, 10, 5, 2, 1};

/* That the point before would have lost, by the time that a point without errors ends. */
static const double errors_missed = 20;

/* A point runs to its limits if it is within this many of their standard errors of the target. */
static const double deviations_in_reach = 9;
static const double widest_reach = 8;
/* A point that is just at the target ends early with a chance of about exp(-this) or less. */
static const double margin = 8;

static uint64_t frames_within_limit(const ll_search *search, double frames) {
    const double whole_tiles = fmax(ceil(frames / LL_LANES), 1) * LL_LANES;
    return (uint64_t)fmin(whole_tiles, (double)search->info->until->max_frames);
}

/* Wald's sequential test, of the target against a rate that is `reach` times lower. Bit errors come
 * in clumps, whose size is taken from `like`. */
static void end_below_target(const ll_variant_info *info, const ll_error_counts *like,
                             ll_early_end *early) {
    const bool is_ber = early->counts_bits = info->target_ber > 0;
    const double bits_per_lost_frame = (double)like->bit_errors / (double)like->frame_errors;
    const double clump = is_ber ? like->squared_bit_errors / (double)like->bit_errors : 1;
    const double errors_per_frame = ll_target_of(info) * (is_ber ? (double)info->n_bits : 1);
    const ll_limits *until = info->until;
    double errors =
        fmin((double)until->frame_errors, (double)until->bit_errors / bits_per_lost_frame) *
        (is_ber ? bits_per_lost_frame : 1);
    errors = fmin(fmax(errors, (double)until->min_frames * errors_per_frame),
                  (double)until->max_frames * errors_per_frame);
    const double reach = fmin(exp(deviations_in_reach * sqrt(clump / errors)), widest_reach);
    early->frames_per_error = reach / errors_per_frame;
    early->spare_frames = margin * reach / (reach - 1) * clump / errors_per_frame;
}

/* `like` is a probe nearby, or NULL. */
static void visit(ll_search *search, double db, const ll_probe *like, double frames) {
    const bool has_errors = like && like->counts.frame_errors;
    search->visit = (ll_visit){
        db,
        {.frames_without_errors = frames_within_limit(search, frames), .spare_frames = INFINITY}};
    if (has_errors && ll_target_of(search->info) > 0) {
        end_below_target(search->info, &like->counts, &search->visit.early);
    }
}

static double frames_to_lose(const ll_probe *probe, double errors) {
    return probe && probe->counts.frame_errors ? errors / ll_fer_of(probe) : 0;
}

static void visit_after(ll_search *search, double db, const ll_probe *before) {
    visit(search, db, before, frames_to_lose(before, errors_missed));
}

void ll_visit_first(ll_search *search) {
    const ll_variant_info *info = search->info;
    double db = info->points_db[0];
    for (size_t i = 1; i < info->n_points; i++) {
        db = fabs(info->points_db[i]) < fabs(db) ? info->points_db[i] : db;
    }
    visit_after(search, db, NULL);
}

bool ll_visit_lower(ll_search *search) {
    const ll_variant_info *info = search->info;
    for (size_t i = info->n_points; i-- > 0;) {
        if (info->points_db[i] < search->probes[0].db) {
            visit_after(search, info->points_db[i], NULL);
            return true;
        }
    }
    return false;
}

bool ll_visit_higher(ll_search *search) {
    const ll_variant_info *info = search->info;
    const ll_probe *last = &search->probes[search->n_probes - 1];
    for (size_t i = 0; i < info->n_points; i++) {
        if (info->points_db[i] > last->db) {
            visit_after(search, info->points_db[i], last);
            return true;
        }
    }
    return false;
}

bool ll_visit_between(ll_search *search, size_t left) {
    const long low = lround(100 * search->probes[left].db);
    const long high = lround(100 * search->probes[left + 1].db);
    for (size_t i = 0; i < LL_COUNT(round_steps); i++) {
        const long step = round_steps[i];
        const long choice = step * lround((double)(low + high) / (double)(2 * step));
        if (choice > low && 3 * (choice - low) >= high - low && 3 * (high - choice) >= high - low) {
            visit_after(search, (double)choice / 100, &search->probes[left]);
            return true;
        }
    }
    return false;
}

bool ll_visit_again(ll_search *search, size_t probe, double frames) {
    const ll_probe *own = &search->probes[probe];
    if (own->counts.frame_errors || !own->ended_early ||
        own->counts.frames >= frames_within_limit(search, frames)) {
        return false;
    }
    visit(search, own->db, probe ? own - 1 : NULL, frames);
    return true;
}

bool ll_confirm_no_errors(ll_search *search, size_t probe) {
    return probe > 0 &&
           ll_visit_again(search, probe, frames_to_lose(&search->probes[probe - 1], errors_missed));
}

void ll_visit_like(ll_search *search, const ll_probe *other, double errors) {
    visit(search, other->db, other, frames_to_lose(other, errors));
}
