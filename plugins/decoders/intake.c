#include "decoders/intake.h"

#include "decoders/large_llrs.h"

#include <linkloom/sdk/lanes.h>

static bool choose_precision(ll_config *config, ll_precision narrowest, ll_precision automatic,
                             intake *in) {
    static const char *const names[] = {"int8", "int16", "float"};
    const ll_host *host = config->host;
    const ll_value *parameter = ll_member(config->parameters, "precision");
    const int64_t choice = parameter ? parameter->integer : LL_FLOAT;
    if (choice > LL_FLOAT) {
        in->precision = (ll_precision)host->agree(
            config, "linkloom.precision", (int)(config->foreign_data ? LL_FLOAT : automatic));
        host->note(config, "precision: auto took %s", names[in->precision]);
        return true;
    }
    in->precision = (ll_precision)choice;
    if (in->precision < narrowest) {
        host->refuse(config, "precision",
                     "with these settings it cannot work in %s\nleave precision out, or use %s",
                     names[in->precision], names[narrowest]);
    }
    return in->precision >= narrowest;
}

bool plan_intake(ll_config *config, ll_precision narrowest, ll_precision automatic, intake *in) {
    const ll_host *host = config->host;
    const ll_code *code = in->code = config->partner;
    const ll_port *llrs = host->input(config, LL_PORT_DATA, LL_LLRS, 0, 1);
    if (!llrs || !choose_precision(config, narrowest, automatic, in)) {
        return false;
    }
    if (llrs->length != code->coded->length) {
        host->refuse(config, NULL,
                     "%zu LLRs arrive, but its encoder sent %zu bits\neach stage that changes the "
                     "length needs one that undoes it",
                     llrs->length, code->coded->length);
        return false;
    }
    const ll_inversion *inversion = host->find(config, LL_INVERSION_ID);
    in->is_inverted = inversion && inversion->code == code ? inversion->is_inverted : NULL;
    in->n_lanes = ll_row_lanes(in->precision);
    in->n_rows = ll_code_length(code);
    in->kernels = row_kernels_for(host->isa, in->precision);
    in->is_sent = host->allocate(config, in->n_rows, sizeof *in->is_sent);
    uint32_t *destinations = host->allocate(config, llrs->length, sizeof *destinations);
    if (!destinations || !in->is_sent) {
        return false;
    }
    for (size_t i = 0; i < llrs->length; i++) {
        destinations[i] = code->sent[i] | (in->is_sent[code->sent[i]] ? ROW_REPEATS : 0);
        in->has_repeats |= in->is_sent[code->sent[i]];
        in->is_sent[code->sent[i]] = true;
    }
    in->destinations = destinations;
    config->state_bytes = (LL_LANES / in->n_lanes * in->n_rows + 1) * sizeof(ll_row);
    return true;
}

static void negate_row(ll_row *row, ll_precision precision) {
    for (size_t lane = 0; lane < ll_row_lanes(precision); lane++) {
        if (precision == LL_INT8) {
            row->int8[lane] = (int8_t)-row->int8[lane];
        } else if (precision == LL_INT16) {
            row->int16[lane] = (int16_t)-row->int16[lane];
        } else {
            row->real[lane] = -row->real[lane];
        }
    }
}

static void undo_inversion(const intake *in, ll_row *rows) {
    for (size_t group = 0; group < LL_LANES / in->n_lanes; group++) {
        for (size_t bit = 0; bit < in->n_rows; bit++, rows++) {
            if (in->is_inverted[bit] && in->is_sent[bit]) {
                negate_row(rows, in->precision);
            }
        }
    }
}

/* The rows of bits that were not sent keep the zeros that they started with. */
ll_status absorb_llrs(ll_worker *worker, const ll_work *work) {
    const intake *in = worker->plan;
    const ll_buffer *llrs = work->inputs[0];
    const size_t n_groups = LL_LANES / in->n_lanes;
    ll_row *rows = worker->state;
    int8_t *has_large_llrs = &rows[n_groups * in->n_rows].int8[0]; /* in the strips so far */
    const bool is_large = in->kernels->quantize(llrs->data, in->destinations + llrs->first,
                                                llrs->count, rows, in->n_rows);
    *has_large_llrs = (int8_t)(is_large || (llrs->first > 0 && *has_large_llrs));
    if (llrs->first + llrs->count < in->code->coded->length) {
        return LL_OK;
    }
    for (size_t group = 0; *has_large_llrs && group < n_groups; group++) {
        limit_large_llrs(in, rows + group * in->n_rows);
    }
    if (in->is_inverted) {
        undo_inversion(in, rows);
    }
    return LL_OK;
}

lane_group open_group(const ll_worker *worker, const ll_work *work, size_t index) {
    const intake *in = worker->plan;
    const size_t first = index * in->n_lanes;
    lane_group group = {.tile = first / LL_LANES,
                        .first_lane = first % LL_LANES,
                        .first_frame = work->first_frame + first,
                        .channel =
                            (ll_row *)worker->state + first % LL_LANES / in->n_lanes * in->n_rows};
    group.live = ll_live_lanes(work, group.tile) >> group.first_lane &
                 UINT64_MAX >> (LL_LANES - in->n_lanes);
    for (size_t i = 0; i < in->code->n_zeros; i++) {
        group.channel[in->code->zeros[i]] = certain_zero_row(in->precision);
    }
    return group;
}

void take_lanes(const lane_group *group, const uint64_t *words, size_t count, uint64_t *bits) {
    const size_t first_lane = group->first_lane;
    for (size_t i = 0; i < count; i++) {
        bits[i] = words[i] >> first_lane;
    }
}

void toss_coins(const ll_worker *worker, const lane_group *group, size_t count, uint64_t *coins) {
    worker->host->draw_lanes(worker->host, worker->stream, LL_DRAW_BITS,
                             group->first_frame - group->first_lane, 0, count, coins);
    take_lanes(group, coins, count, coins);
}
