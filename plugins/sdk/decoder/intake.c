#include <linkloom/sdk/decoder/intake.h>
#include <linkloom/sdk/lanes.h>
#include <linkloom/sdk/quantizer.h>
#include <linkloom/sdk/radio.h>

#include <float.h>
#include <math.h>

const uint32_t *ll_spaced_rows(ll_config *config, size_t count, size_t first, size_t n_together,
                               size_t stride) {
    uint32_t *rows = config->host->allocate(config, count, sizeof *rows);
    for (size_t i = 0; rows && i < count; i++) {
        rows[i] = (uint32_t)(first + i / n_together * stride + i % n_together);
    }
    return rows;
}

/* Integers clip LLRs, which is harmless only if large ones are as sure as they claim. And LLRs that
 * are quantized already would be rounded again, on another grid. */
static bool suits_integers(ll_config *config) {
    const ll_estimation *estimation = config->host->find(config, LL_ESTIMATION_ID);
    const ll_medium *medium = config->host->find(config, LL_MEDIUM_ID);
    const bool is_calibrated = estimation ? estimation->is_calibrated : !medium || !medium->fades;
    return is_calibrated && !config->foreign_data && !config->host->find(config, LL_QUANTIZER_ID);
}

static bool choose_precision(ll_config *config, ll_precision narrowest, ll_precision automatic,
                             ll_intake *intake) {
    static const char *const names[] = {"int8", "int16", "float"};
    const ll_host *host = config->host;
    const ll_value *parameter = ll_member(config->parameters, "precision");
    const int64_t choice = parameter && !config->request ? parameter->integer : LL_FLOAT;
    if (choice > LL_FLOAT) {
        intake->precision = (ll_precision)host->agree(
            config, "linkloom.precision", (int)(suits_integers(config) ? automatic : LL_FLOAT));
        host->note(config, "precision: auto took %s", names[intake->precision]);
        return true;
    }
    intake->precision = (ll_precision)choice;
    if (intake->precision < narrowest) {
        host->refuse(config, "precision",
                     "with these settings it cannot work in %s\nleave precision out, or use %s",
                     names[intake->precision], names[narrowest]);
    }
    return intake->precision >= narrowest;
}

static bool connect_llrs(ll_config *config, size_t n_sent) {
    const ll_port *llrs = config->host->input(config, LL_PORT_DATA, LL_LLRS, 0, 1);
    if (llrs && llrs->length != n_sent) {
        config->host->refuse(config, NULL,
                             "%zu LLRs arrive, but its encoder sent %zu bits\neach stage that "
                             "changes the length needs one that undoes it",
                             llrs->length, n_sent);
    }
    return llrs && llrs->length == n_sent;
}

/* With redundancy versions, the rows take the soft buffer's sums, one for each code bit. */
static size_t count_taken(const ll_intake *intake) {
    return intake->bits.versions[0] ? intake->bits.count : intake->bits.n_sent;
}

static bool plan_destinations(ll_config *config, ll_intake *intake) {
    const ll_code_bits *bits = &intake->bits;
    const size_t n_taken = count_taken(intake);
    uint32_t *destinations = config->host->allocate(config, n_taken, sizeof *destinations);
    intake->is_sent = config->host->allocate(config, bits->count, sizeof *intake->is_sent);
    if (!destinations || !intake->is_sent) {
        return false;
    }
    for (size_t i = 0; i < n_taken; i++) {
        const uint32_t bit = bits->sent && !bits->versions[0] ? bits->sent[i] : (uint32_t)i;
        destinations[i] = bit | (intake->is_sent[bit] ? LL_ROW_REPEATS : 0);
        intake->has_repeats |= intake->is_sent[bit];
        intake->is_sent[bit] = true;
    }
    intake->destinations = destinations;
    return true;
}

bool ll_plan_intake(ll_config *config, ll_intake *intake, ll_code_bits bits, ll_precision narrowest,
                    ll_precision automatic) {
    intake->bits = bits;
    if ((!config->request && !connect_llrs(config, bits.n_sent)) ||
        !choose_precision(config, narrowest, automatic, intake) ||
        !plan_destinations(config, intake)) {
        return false;
    }
    intake->n_lanes = ll_row_lanes(intake->precision);
    intake->kernels = ll_row_kernels_for(config->host->isa, intake->precision);
    if (bits.versions[0] || (intake->has_repeats && config->is_asked_for_extrinsic)) {
        intake->buffer = (ll_soft_buffer){.n_code_bits = bits.count, .n_sent = bits.n_sent};
        memcpy(intake->buffer.sent, bits.versions, sizeof bits.versions);
        intake->buffer.sent[0] = bits.versions[0] ? bits.versions[0] : bits.sent;
        ll_plan_soft_buffer(config, &intake->buffer);
    }
    /* One more row holds a flag for ll_take_in. */
    config->state_bytes = (LL_LANES / intake->n_lanes * bits.count + 1) * sizeof(ll_row);
    return true;
}

/* ---- Huge LLRs, in float. Clipping all of a frame's would leave only their signs, which is
 * hard-decision decoding. But where nearly all are huge, max* is max and their scale does not
 * matter, so such a frame is scaled down. Where only some are, they stand for known bits. ---- */

enum {
    N_OCTAVES = FLT_MAX_EXP,
    WANTED_OCTAVE = 10, /* for the smallest tenth of a frame's LLRs */
    FLOAT_LANES = sizeof(ll_row) / sizeof(float)
};

/* The kernel has cut infinite LLRs to exactly the limit. */
static bool is_finite(float size) {
    return size != ll_soft_format_of(LL_FLOAT).channel_limit;
}

/* A power of two, so that scaling rounds nothing. */
static float scale_of_frame(const ll_intake *intake, const ll_row *rows, size_t lane) {
    size_t in_octave[N_OCTAVES] = {0};
    size_t count = 0;
    for (size_t bit = 0; bit < intake->bits.count; bit++) {
        const float size = fabsf(rows[bit].real[lane]);
        if (intake->is_sent[bit] && size > 0 && is_finite(size)) {
            in_octave[size < 1 ? 0 : ilogbf(size)]++;
            count++;
        }
    }
    int octave = 0;
    for (size_t n_below = in_octave[0]; 10 * n_below < count; n_below += in_octave[octave]) {
        octave++;
    }
    return octave > WANTED_OCTAVE ? ldexpf(1, WANTED_OCTAVE - octave) : 1;
}

static void limit_large_llrs(const ll_intake *intake, ll_row *rows) {
    const float limit = ll_soft_format_of(LL_FLOAT).channel_limit;
    int is_large[FLOAT_LANES] = {0};
    for (size_t bit = 0; bit < intake->bits.count; bit++) {
        for (size_t lane = 0; intake->is_sent[bit] && lane < FLOAT_LANES; lane++) {
            const float size = fabsf(rows[bit].real[lane]);
            is_large[lane] |= (size > LL_LARGE_LLR) & is_finite(size);
        }
    }
    float scales[FLOAT_LANES];
    for (size_t lane = 0; lane < FLOAT_LANES; lane++) {
        scales[lane] = is_large[lane] ? scale_of_frame(intake, rows, lane) : 1;
    }
    for (size_t bit = 0; bit < intake->bits.count; bit++) {
        for (size_t lane = 0; intake->is_sent[bit] && lane < FLOAT_LANES; lane++) {
            const float llr = rows[bit].real[lane];
            const float scaled = llr * scales[lane];
            const bool fits = (fabsf(scaled) < limit) & is_finite(fabsf(llr));
            rows[bit].real[lane] = fits ? scaled : copysignf(limit, llr);
        }
    }
}

/* ---- Frames ---- */

static void invert_rows(const ll_intake *intake, ll_row *rows) {
    for (size_t bit = 0; bit < intake->bits.count; bit++) {
        const bool is_inverted = intake->bits.is_inverted[bit] && intake->is_sent[bit];
        for (size_t lane = 0; is_inverted && lane < intake->n_lanes; lane++) {
            if (intake->precision == LL_INT8) {
                rows[bit].int8[lane] = (int8_t)-rows[bit].int8[lane];
            } else if (intake->precision == LL_INT16) {
                rows[bit].int16[lane] = (int16_t)-rows[bit].int16[lane];
            } else {
                rows[bit].real[lane] = -rows[bit].real[lane];
            }
        }
    }
}

/* The rows of bits that were not sent keep the zeros that they started with. */
void ll_take_in(const ll_intake *intake, const ll_worker *worker, const float *llrs, size_t first,
                size_t count) {
    const size_t n_groups = LL_LANES / intake->n_lanes;
    const size_t n_rows = intake->bits.count;
    ll_row *rows = worker->state;
    int8_t *has_large_llrs = &rows[n_groups * n_rows].int8[0]; /* in the strips so far */
    const bool is_large =
        intake->kernels->quantize(llrs, intake->destinations + first, count, rows, n_rows);
    *has_large_llrs = (int8_t)(is_large || (first > 0 && *has_large_llrs));
    for (size_t group = 0; first + count == count_taken(intake) && group < n_groups; group++) {
        if (*has_large_llrs) {
            limit_large_llrs(intake, rows + group * n_rows);
        }
        if (intake->bits.is_inverted) {
            invert_rows(intake, rows + group * n_rows);
        }
    }
}

ll_status ll_absorb_llrs(ll_worker *worker, const ll_work *work) {
    const ll_intake *intake = worker->plan;
    const ll_buffer *llrs = work->inputs[0];
    const float *sums =
        intake->buffer.n_sent ? ll_fill_soft_buffer(&intake->buffer, worker, work, llrs) : NULL;
    if (!sums || !intake->bits.versions[0]) {
        ll_take_in(intake, worker, llrs->data, llrs->first, llrs->count);
    } else if (llrs->first + llrs->count == intake->bits.n_sent) {
        ll_take_in(intake, worker, sums, 0, intake->bits.count);
    }
    return LL_OK;
}

static void fix_zeros(const ll_intake *intake, ll_row *rows) {
    const ll_row certain_zero = ll_certain_zero_row(intake->precision);
    for (size_t i = 0; i < intake->bits.n_zeros; i++) {
        rows[intake->bits.zeros[i]] = certain_zero;
    }
}

ll_lane_group ll_open_group(const ll_intake *intake, const ll_worker *worker, const ll_work *work,
                            size_t index) {
    const size_t first = index * intake->n_lanes;
    ll_lane_group group = {.tile = first / LL_LANES,
                           .first_lane = first % LL_LANES,
                           .first_frame = work->first_frame + first};
    group.channel =
        (ll_row *)worker->state + group.first_lane / intake->n_lanes * intake->bits.count;
    group.live = ll_live_lanes(work, group.tile) >> group.first_lane &
                 UINT64_MAX >> (LL_LANES - intake->n_lanes);
    fix_zeros(intake, group.channel);
    return group;
}

void ll_put_extrinsics(const ll_intake *intake, const ll_work *work, const ll_lane_group *group,
                       ll_row *rows, float *port) {
    fix_zeros(intake, rows);
    if (intake->bits.is_inverted) {
        invert_rows(intake, rows);
    }
    const uint32_t *sent =
        intake->buffer.n_sent ? ll_bits_sent_now(&intake->buffer, work) : intake->destinations;
    intake->kernels->extrinsics(rows, sent, intake->bits.n_sent, port + group->first_lane);
}

void ll_finish_extrinsics(const ll_intake *intake, const ll_worker *worker, const ll_work *work,
                          float *port) {
    if (intake->buffer.n_sent) {
        ll_add_other_copies(&intake->buffer, worker, work, port);
    }
}

void ll_draw_tie_bits(const ll_worker *worker, const ll_lane_group *group, size_t count,
                      uint64_t *tie_bits) {
    worker->host->draw_lanes(worker->host, worker->stream, LL_DRAW_BITS,
                             group->first_frame - group->first_lane, 0, count, tie_bits);
    ll_take_lanes(group, tie_bits, count, tie_bits);
}
