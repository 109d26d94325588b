/* Answers a plugin's draws from the cells of the frames that are being decoded. */
#include "study/rare/rare.h"

#include <math.h>

#define LL_KERNELS "study/rare/latent_kernel.h"
#include <linkloom/sdk/each_isa.h>

enum {
    CHUNK = 4 * LL_LANES, /* positions of one frame that are handled at a time */
    CELLS_AHEAD = 48      /* of a prefetch */
};

/* Draws come round in the same order, so the search starts at the last one. */
ll_track *ll_find_track(ll_sampler *sampler, ll_stream stream, ll_draw draw) {
    const ll_layout_of_draws *layout = &sampler->layout;
    for (size_t n = 0, i = sampler->last_track; n < layout->n_tracks; n++, i++) {
        i = i < layout->n_tracks ? i : 0;
        if (layout->tracks[i].stream.key == stream.key && layout->tracks[i].draw == draw) {
            sampler->last_track = i;
            return &layout->tracks[i];
        }
    }
    return NULL;
}

static void note_in_survey(ll_sampler *sampler, ll_draw_request request) {
    ll_layout_of_draws *layout = &sampler->layout;
    ll_track *track = ll_find_track(sampler, request.stream, request.draw);
    if (!track) {
        const ll_track fresh = {.stream = request.stream, .draw = request.draw};
        LL_APPEND(&sampler->arena, ll_track, layout->tracks, layout->n_tracks, fresh);
        track = &layout->tracks[layout->n_tracks - 1];
    }
    track->length = ll_larger(track->length, request.first + request.count);
}

/* The request as it is answered before latent numbers are converted. */
static ll_draw_request for_cells(const ll_track *track, ll_draw_request request) {
    if (track) {
        request.stream = track->cell_stream;
        request.draw = track->cell_draw;
    }
    return request;
}

static void convert(const ll_sampler *sampler, const ll_track *track, void *values,
                    size_t n_slices) {
    if (!track || track->type != LL_LATENT_CELLS) {
        return;
    }
    const bool is_normal = track->draw == LL_DRAW_NORMAL;
    const bool is_scaled = is_normal || sampler->worsening == LL_BY_SCALING;
    const float scale = track->is_of_channel && is_scaled ? sampler->scale : 1;
    if (!is_normal || scale != 1) {
        LL_FOR_ISA(sampler->executor->experiment->host.isa, convert_latents)
        (values, n_slices, track->draw, scale, track->is_of_channel ? sampler->shift : 0);
    }
}

/* The positions of the request that have cells. */
static size_t n_in_cells(const ll_track *track, ll_draw_request request) {
    return track && request.first < track->length
               ? ll_smaller(request.count, track->length - request.first)
               : 0;
}

/* Lanes past the batch's frames need valid values too. */
static const ll_draws *given_for(const ll_sampler *sampler, uint64_t frame) {
    return sampler
        ->given[ll_smaller(frame - sampler->batch.first_frame, sampler->batch.n_frames - 1)];
}

/* ---- One frame ---- */

static void read_frame(const ll_sampler *sampler, const ll_track *track, ll_draw_request request) {
    const bool is_bits = request.draw == LL_DRAW_BITS;
    ll_draw_request rest = for_cells(track, request);
    if (sampler->given) {
        const ll_draws *draws = given_for(sampler, request.frame);
        const size_t count = n_in_cells(track, request);
        const uint32_t *cells = draws->cells + (count ? track->first_cell : 0);
        for (size_t i = 0, at = request.first; is_bits && i < count; i++, at++) {
            ((uint8_t *)request.values)[i] = cells[at / 32] >> at % 32 & 1;
        }
        if (count && !is_bits) {
            memcpy(request.values, cells + request.first, count * sizeof *cells);
        }
        rest.frame = draws->ancestor;
        rest.first += count;
        rest.count -= count;
        rest.values = (char *)rest.values + count * (is_bits ? 1 : sizeof *cells);
    }
    ll_draw_unsteered(rest);
}

static void steer_frame(const ll_sampler *sampler, const ll_track *track, ll_draw_request request) {
    read_frame(sampler, track, request);
    for (size_t done = 0; request.draw != LL_DRAW_BITS && done < request.count; done += CHUNK) {
        _Alignas(LL_ALIGNMENT) uint32_t aligned[CHUNK] = {0};
        uint32_t *values = (uint32_t *)request.values + done;
        const size_t count = ll_smaller(request.count - done, CHUNK);
        memcpy(aligned, values, count * sizeof *values);
        convert(sampler, track, aligned, (count + LL_LANES - 1) / LL_LANES);
        memcpy(values, aligned, count * sizeof *values);
    }
}

/* ---- A tile ---- */

/* Swaps ever smaller blocks about the diagonal. */
static void transpose_bits(uint64_t rows[64]) {
    uint64_t mask = UINT32_MAX;
    for (size_t size = 32; size; size /= 2, mask ^= mask << size) {
        for (size_t row = 0; row < 64; row = (row + size + 1) & ~size) {
            const uint64_t differing = (rows[row] >> size ^ rows[row + size]) & mask;
            rows[row] ^= differing << size;
            rows[row + size] ^= differing;
        }
    }
}

static void gather_bits(const uint32_t *const cells[LL_LANES], size_t first, size_t count,
                        uint64_t *words) {
    const size_t end = first + count;
    for (size_t block = first / 64 * 64; block < end; block += 64) {
        uint64_t rows[LL_LANES];
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            const uint32_t *pair = cells[lane] + block / 32;
            rows[lane] = pair[0] | (block + 32 < end ? (uint64_t)pair[1] << 32 : 0);
        }
        transpose_bits(rows);
        const size_t from = ll_larger(first, block);
        memcpy(words + (from - first), rows + (from - block),
               (ll_smaller(end, block + 64) - from) * sizeof *words);
    }
}

typedef uint32_t four_cells __attribute__((vector_size(16), aligned(4), may_alias));

/* Blocks of four lanes and four positions, which the compiler turns round in registers. */
static void gather_cells(const uint32_t *const cells[LL_LANES], size_t first, size_t count,
                         uint32_t (*values)[LL_LANES]) {
    const size_t n_in_blocks = count / 4 * 4;
    for (size_t start = 0; start < n_in_blocks; start += 16) {
        for (size_t lane = 0; lane < LL_LANES; lane++) { /* too many for the CPU to follow */
            __builtin_prefetch(cells[lane] + first + start + CELLS_AHEAD, 0, 2);
        }
        for (size_t lane = 0; lane < LL_LANES; lane += 4) {
            for (size_t i = start; i < ll_smaller(start + 16, n_in_blocks); i += 4) {
                const four_cells a = *(const four_cells *)(cells[lane] + first + i);
                const four_cells b = *(const four_cells *)(cells[lane + 1] + first + i);
                const four_cells c = *(const four_cells *)(cells[lane + 2] + first + i);
                const four_cells d = *(const four_cells *)(cells[lane + 3] + first + i);
                const four_cells ab_low = {a[0], b[0], a[1], b[1]};
                const four_cells cd_low = {c[0], d[0], c[1], d[1]};
                const four_cells ab_high = {a[2], b[2], a[3], b[3]};
                const four_cells cd_high = {c[2], d[2], c[3], d[3]};
                *(four_cells *)&values[i][lane] =
                    (four_cells){ab_low[0], ab_low[1], cd_low[0], cd_low[1]};
                *(four_cells *)&values[i + 1][lane] =
                    (four_cells){ab_low[2], ab_low[3], cd_low[2], cd_low[3]};
                *(four_cells *)&values[i + 2][lane] =
                    (four_cells){ab_high[0], ab_high[1], cd_high[0], cd_high[1]};
                *(four_cells *)&values[i + 3][lane] =
                    (four_cells){ab_high[2], ab_high[3], cd_high[2], cd_high[3]};
            }
        }
    }
    for (size_t i = n_in_blocks; i < count; i++) {
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            values[i][lane] = cells[lane][first + i];
        }
    }
}

/* For what the survey did not see, such as the bits that break a tie. */
static void gather_from_ancestors(const ll_sampler *sampler, const ll_track *track,
                                  ll_draw_request request, size_t done) {
    const bool is_bits = request.draw == LL_DRAW_BITS;
    for (; done < request.count; done += CHUNK) {
        uint32_t drawn[CHUNK];
        ll_draw_request one = for_cells(track, request);
        one.is_of_tile = false;
        one.first += done;
        one.count = ll_smaller(request.count - done, CHUNK);
        one.values = drawn;
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            one.frame = given_for(sampler, request.frame + lane)->ancestor;
            ll_draw_unsteered(one);
            for (size_t i = 0; i < one.count; i++) {
                if (is_bits) {
                    uint64_t *word = (uint64_t *)request.values + done + i;
                    *word = (lane ? *word : 0) | (uint64_t)((const uint8_t *)drawn)[i] << lane;
                } else {
                    ((uint32_t *)request.values)[(done + i) * LL_LANES + lane] = drawn[i];
                }
            }
        }
    }
}

static void gather(const ll_sampler *sampler, const ll_track *track, ll_draw_request request) {
    const size_t count = n_in_cells(track, request);
    const uint32_t *cells[LL_LANES];
    if (request.draw == LL_DRAW_BITS) {
        request.frame -= request.frame % LL_LANES; /* as the host's own bits do */
    }
    for (size_t lane = 0; count && lane < LL_LANES; lane++) {
        cells[lane] = given_for(sampler, request.frame + lane)->cells + track->first_cell;
    }
    if (count && request.draw == LL_DRAW_BITS) {
        gather_bits(cells, request.first, count, request.values);
    } else if (count) {
        gather_cells(cells, request.first, count, request.values);
    }
    gather_from_ancestors(sampler, track, request, count);
}

void ll_steer_draw(ll_steering *steering, ll_draw_request request) {
    ll_sampler *sampler = (ll_sampler *)steering;
    const size_t n_lanes = (sampler->batch.n_frames + LL_LANES - 1) / LL_LANES * LL_LANES;
    const bool is_of_batch = request.frame - sampler->batch.first_frame < n_lanes;
    if (!is_of_batch || sampler->is_surveying) {
        if (is_of_batch) {
            note_in_survey(sampler, request);
        } else {
            sampler->layout.frameless_streams += request.stream.key;
        }
        ll_draw_unsteered(request);
        return;
    }
    const ll_track *track = ll_find_track(sampler, request.stream, request.draw);
    if (!request.is_of_tile) {
        steer_frame(sampler, track, request);
        return;
    }
    if (sampler->given) {
        gather(sampler, track, request);
    } else {
        ll_draw_unsteered(for_cells(track, request));
    }
    convert(sampler, track, request.values, request.count);
}

/* ---- The cells of a frame ---- */

void ll_capture_frame(const ll_sampler *sampler, uint64_t frame, uint32_t *cells) {
    const ll_layout_of_draws *layout = &sampler->layout;
    memset(cells, 0, layout->n_cells * sizeof *cells);
    for (const ll_track *track = layout->tracks; track < layout->tracks + layout->n_tracks;
         track++) {
        uint32_t *own = cells + track->first_cell;
        uint8_t bits[CHUNK];
        ll_draw_request request = for_cells(
            track, (ll_draw_request){.host = &sampler->executor->experiment->host, .frame = frame});
        for (; request.first < track->length; request.first += CHUNK) {
            request.count = ll_smaller(track->length - request.first, CHUNK);
            request.values = track->type == LL_BIT_CELLS ? (void *)bits : own + request.first;
            ll_draw_unsteered(request);
            for (size_t i = 0; track->type == LL_BIT_CELLS && i < request.count; i++) {
                own[(request.first + i) / 32] |= (uint32_t)bits[i] << i % 32;
            }
        }
    }
}

/* Q(5.03) is two steps of 2^-23, and Q(6.01) two of 2^-31. */
bool ll_is_too_fine(const ll_sampler *sampler, const ll_draws *draws) {
    const ll_layout_of_draws *layout = &sampler->layout;
    bool is_too_fine = false;
    for (const ll_track *track = layout->tracks; track < layout->tracks + layout->n_tracks;
         track++) {
        const float limit = track->draw == LL_DRAW_UNIFORM ? 5.03F : 6.01F;
        for (size_t i = 0; track->cell_draw != track->draw && i < track->length; i++) {
            float latent = 0;
            memcpy(&latent, &draws->cells[track->first_cell + i], sizeof latent);
            is_too_fine |= fabsf(latent) > limit;
        }
    }
    return is_too_fine;
}
