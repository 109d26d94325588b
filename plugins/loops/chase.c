/* Chase combining: every transmission has the same bits, so their LLRs add. */
#include <linkloom/sdk/decoder/soft_buffer.h>

#include <math.h>

#define PORT_EARLIER "earlier" /* the sum of the transmissions before this one */

typedef float slice[LL_LANES];

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    if (!config->n_transmissions || config->redundancy_versions) {
        return host->refuse(
            config, NULL,
            "it needs transmissions of the same bits\nleave it out: \"harq\" adds it");
    }
    const ll_port *llrs = config->plan = host->input(config, LL_PORT_DATA, LL_LLRS, 0, 1);
    if (!llrs) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_DATA, LL_LLRS, llrs->length, 1);
    host->output(config, PORT_EARLIER, LL_LLRS, llrs->length, 1)->flags = LL_OPTIONAL;
    config->tile_state_bytes = 2 * llrs->length * sizeof(slice);
    return LL_OK;
}

static void add_slices(const float *restrict a, const float *restrict b,
                       const int32_t *restrict is_kept, float *restrict sums) {
    slice fresh;
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        fresh[lane] = a[lane] == -b[lane] ? 0 : a[lane] + b[lane]; /* even if infinite */
    }
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        const float kept = sums[lane];
        const float sum = fresh[lane];
        sums[lane] = is_kept[lane] ? kept : sum;
    }
}

/* Passes may improve this transmission's LLRs, so they join the earlier ones only at the next. */
static ll_status combine(ll_worker *worker, const ll_work *work) {
    const ll_buffer *llrs = work->inputs[0];
    const size_t bytes = llrs->count * sizeof(slice);
    slice *earlier = (slice *)worker->tile_state + llrs->first;
    slice *sums = earlier + ((const ll_port *)worker->plan)->length;
    if (work->pass == 0 && work->transmission == 0) {
        memset(earlier, 0, bytes);
    } else if (work->pass == 0) {
        memcpy(earlier, sums, bytes);
    }
    /* A frame whose passes have ended keeps the LLRs of its last one. */
    int32_t is_kept[LL_LANES];
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        is_kept[lane] = work->pass > 0 && work->done >> lane & 1;
    }
    for (size_t i = 0; i < llrs->count; i++) {
        add_slices(earlier[i], ((slice *)llrs->data)[i], is_kept, sums[i]);
    }
    memcpy(work->outputs[0]->data, sums, bytes);
    if (work->outputs[1]->data) {
        memcpy(work->outputs[1]->data, earlier, bytes);
    }
    return LL_OK;
}

/* ---- The way back: to this transmission's detector, the earlier ones are extrinsic too ---- */

static ll_status configure_way_back(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *extrinsic = host->input(config, LL_PORT_EXTRINSIC, LL_LLRS, 0, 1);
    if (!extrinsic || !host->input(config, PORT_EARLIER, LL_LLRS, 0, 1)) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, extrinsic->length, 1);
    return LL_OK;
}

static ll_status add_earlier(ll_worker *worker, const ll_work *work) {
    (void)worker;
    const float *extrinsic = work->inputs[0]->data;
    const float *earlier = work->inputs[1]->data;
    float *sum = work->outputs[0]->data;
    for (size_t i = 0; i < work->outputs[0]->count * LL_LANES; i++) {
        const float llr = extrinsic[i] + earlier[i];
        sum[i] = fabsf(llr) < LL_LARGEST_EXTRINSIC ? llr : copysignf(LL_LARGEST_EXTRINSIC, llr);
    }
    return LL_OK;
}

static const ll_component way_back = {.size = sizeof(ll_component),
                                      .layout = LL_LAYOUT_LANES,
                                      .configure = configure_way_back,
                                      .process = add_earlier};

static const ll_component buffer = {.size = sizeof(ll_component),
                                    .kind = "soft-buffer",
                                    .type = "chase",
                                    .summary =
                                        "Adds the LLRs of a frame's transmissions; harq implies it",
                                    .version = "1",
                                    .role = LL_ROLE_RECEIVE,
                                    .traits = LL_SYMMETRIC | LL_IDEAL,
                                    .layout = LL_LAYOUT_LANES,
                                    .follows = LL_NAMES("demodulator"),
                                    .way_back = &way_back,
                                    .configure = configure,
                                    .process = combine};

LL_MODULE(&buffer);
