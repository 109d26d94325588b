#include "decoders/fixed_point.h"

#include <linkloom/sdk/decoder/parts.h>
#include <linkloom/sdk/quantizer.h>

enum {
    N_LANES = sizeof(ll_row) / sizeof(float),
    MAX_WHOLE_BITS = 16 /* the intake scales a frame of larger LLRs down */
};

bool check_word_length(ll_config *config, const char *parameter, const char *what, int bits) {
    if (bits > MAX_WORD_BITS) {
        config->host->refuse(config, parameter,
                             "in fixed point, %s cannot have %d bits\nthe limit is %d", what, bits,
                             MAX_WORD_BITS);
    }
    return bits <= MAX_WORD_BITS;
}

bool plan_fixed_point(ll_config *config, const char *parameter, fixed_point *f) {
    const ll_host *host = config->host;
    const ll_quantizer *quantizer = host->find(config, LL_QUANTIZER_ID);
    if (config->request) {
        host->refuse(config, parameter,
                     "this analysis cannot run it in fixed point\nleave \"%s\" out", parameter);
        return false;
    }
    if (config->is_asked_for_extrinsic) {
        host->refuse(config, parameter,
                     "in fixed point, it gives no extrinsics to the loop \"iterate\"\nleave one of "
                     "the two out");
        return false;
    }
    if (!quantizer) {
        host->refuse(config, parameter,
                     "%s needs LLRs of a fixed word length\ngive the demodulator \"quantize: "
                     "{bits: 6, fraction: 2}\" or the like",
                     parameter);
        return false;
    }
    if (!check_word_length(config, parameter, "the demodulator's LLRs", quantizer->bits)) {
        return false;
    }
    if (quantizer->bits - quantizer->fraction > MAX_WHOLE_BITS) {
        host->refuse(config, parameter,
                     "in fixed point, LLRs can have at most %d bits before the binary point\ngive "
                     "the demodulator's \"quantize\" a larger fraction",
                     MAX_WHOLE_BITS);
        return false;
    }
    const float step = ldexpf(1, -quantizer->fraction);
    *f = (fixed_point){.llr_bits = quantizer->bits,
                       .fraction = quantizer->fraction,
                       .step = step,
                       .rounder = 0x1.8p23F * step,
                       .tracer = host->find(config, LL_TRACER_ID)};
    const size_t n_iterations = (size_t)ll_member(config->parameters, "iterations")->integer;
    f->iterations = table_trace("iterations", "the iterations so far", n_iterations + 1, 1);
    f->iterations.kind = LL_TRACE_RESULT;
    host->disclaim(config, LL_SYMMETRIC, "in fixed point, an LLR of 0 is decided as the bit 0");
    return true;
}

bool check_scale(ll_config *config, const char *parameter, double scale) {
    const double below = floor(scale * SCALE_STEPS) / SCALE_STEPS;
    if (below != scale) {
        config->host->refuse(config, parameter,
                             "in fixed point, a scale must be a multiple of 1/%d, and %.9g is "
                             "not\nthe nearest is %g",
                             SCALE_STEPS, scale, fmax(round(scale * SCALE_STEPS), 1) / SCALE_STEPS);
    }
    return below == scale;
}

void fit_to_words(const fixed_point *f, int bits, ll_row *rows, size_t count) {
    const float limit = word_limit(f, bits);
    const float rounder = f->rounder;
    for (size_t i = 0; i < count; i++) {
        for (size_t lane = 0; lane < N_LANES; lane++) {
            rows[i].real[lane] = ll_limited((rows[i].real[lane] + rounder) - rounder, limit);
        }
    }
}

void decide_ties_by_sign_bit(const ll_decoding *d) {
    memset(ll_memory(d, d->plan->tie_bits), 0, d->plan->form.n_rows * sizeof(uint64_t));
}

/* ---- Traces ---- */

ll_trace llr_trace(const fixed_point *f, const char *name, const char *meaning, ll_trace_kind kind,
                   int bits, size_t length) {
    return (ll_trace){.size = sizeof(ll_trace),
                      .name = name,
                      .meaning = meaning,
                      .kind = kind,
                      .bits = bits,
                      .fraction = f->fraction,
                      .length = length};
}

ll_trace table_trace(const char *name, const char *meaning, size_t end, size_t length) {
    return (ll_trace){.size = sizeof(ll_trace),
                      .name = name,
                      .meaning = meaning,
                      .kind = LL_TRACE_TABLE,
                      .bits = end > 1 ? ilogb((double)(end - 1)) + 1 : 1,
                      .is_unsigned = true,
                      .length = length};
}

int32_t *record_lane(const ll_decoding *d, const fixed_point *f, const ll_trace *trace,
                     size_t lane) {
    const uint64_t frame = d->work->first_frame + d->lanes->frames[lane];
    return d->lanes->active >> lane & 1 ? f->tracer->record(f->tracer, d->worker, trace, frame)
                                        : NULL;
}

void record_rows(const ll_decoding *d, const fixed_point *f, const ll_trace *trace,
                 const ll_row *rows, size_t n_rows, const uint32_t *at) {
    const size_t count = trace->length * (trace->width ? trace->width : 1);
    for (size_t lane = 0; lane < N_LANES; lane++) {
        int32_t *words = record_lane(d, f, trace, lane);
        for (size_t i = 0; words && i < count; i++) {
            const size_t row = at ? at[i] : i;
            words[i] = row < n_rows ? (int32_t)(rows[row].real[lane] / f->step) : 0;
        }
    }
}

void record_iteration(const ll_decoding *d, const fixed_point *f) {
    for (size_t lane = 0; lane < N_LANES; lane++) {
        int32_t *word = record_lane(d, f, &f->iterations, lane);
        if (word) {
            *word = (int32_t)d->lanes->iterations[lane];
        }
    }
}
