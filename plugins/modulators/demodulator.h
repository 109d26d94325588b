/* One demodulator for every constellation. */
#ifndef LL_MODULATORS_DEMODULATOR_H
#define LL_MODULATORS_DEMODULATOR_H

#include "modulators/constellation.h"

#include <linkloom/sdk/quantizer.h>

/* Bits of a symbol that can be weighed without the others: those of one axis, or else all. */
typedef struct bit_group {
    size_t first, stride, n_bits;
    const point *points; /* what each of its labels adds to the symbol */
} bit_group;

typedef struct demodulator_plan {
    const constellation *shape;
    size_t sample_width, gain_width; /* 1 if real, 2 if complex, 0 if absent */
    bool is_exact, is_hard, takes_priors;
    size_t n_given_llrs; /* the user's own or a detector's, in place of samples; 0 for samples */
    size_t n_groups;
    bit_group groups[2];
    ll_quantizer quantizer; /* of 0 bits for none */
    float steps_per_unit, top_step;
} demodulator_plan;

extern const ll_parameter *const demodulator_parameters[];
extern const ll_component soft_mapper; /* its way back */

ll_status configure_demodulator(ll_config *config);
ll_status set_demodulator_point(ll_worker *worker, const ll_point *level);
ll_status demodulate(ll_worker *worker, const ll_work *work);

/* The descriptor, for a modulator that offers its constellation as `extension_id`. */
#define DEMODULATOR(its_type, its_summary, extension_id, more_traits)                              \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = "demodulator", .type = (its_type),                   \
        .summary = (its_summary), .version = "1", .role = LL_ROLE_RECEIVE,                         \
        .traits = LL_SYMMETRIC | LL_IDEAL | LL_ALSO_TAKES_LLRS | (more_traits),                    \
        .layout = LL_LAYOUT_LANES, .parameters = demodulator_parameters, .undoes = (extension_id), \
        .configure = configure_demodulator, .set_point = set_demodulator_point,                    \
        .process = demodulate, .way_back = &soft_mapper                                            \
    }

#endif
