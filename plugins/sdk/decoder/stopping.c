/* Shows the stop rules what they ask for, whatever the decoder's precision. */
#include <linkloom/sdk/decoder/parts.h>

uint64_t ll_lanes_to_stop(const ll_decoding *d, bool is_first) {
    const ll_iterative_plan *plan = d->plan;
    const ll_decoder_form *form = &plan->form;
    const ll_stop_plan *s = &plan->stop;
    uint64_t *signs[LL_N_QUANTITIES];
    float *values[LL_N_QUANTITIES];
    for (size_t q = 0; q < LL_N_QUANTITIES; q++) {
        signs[q] = ll_memory(d, s->signs[q]);
        values[q] = ll_memory(d, s->values[q]);
        const ll_row *rows = signs[q] || values[q] ? form->schedule->llrs(d, (ll_quantity)q) : NULL;
        if (rows && signs[q]) {
            plan->intake.kernels->signs(rows, form->watched, form->n_watched,
                                        ll_memory(d, plan->tie_bits), signs[q]);
        }
        if (rows && values[q]) {
            plan->intake.kernels->values(rows, form->watched, form->n_watched, values[q]);
        }
    }
    ll_stop_view view = {.size = sizeof view,
                         .host = d->worker->host,
                         .n_lanes = plan->intake.n_lanes,
                         .iterations = d->lanes->iterations,
                         .fresh = is_first ? UINT64_MAX : 0,
                         .signs = (const uint64_t *const *)signs,
                         .values = (const float *const *)values,
                         .decided = s->wants_decided ? ll_memory(d, plan->decided) : NULL,
                         .sent = s->wants_decided ? ll_memory(d, plan->sent) : NULL};
    uint64_t lanes = 0;
    for (size_t i = 0; i < s->n_rules; i++) {
        view.memory = ll_memory(d, s->rules[i].memory);
        if (is_first) {
            memset(view.memory, 0, s->rules[i].stop->memory_bytes);
        }
        lanes |= s->rules[i].stop->check(s->rules[i].stop, &view);
    }
    return lanes;
}
