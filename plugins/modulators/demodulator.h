/* One demodulator for every constellation. */
#ifndef LL_MODULATORS_DEMODULATOR_H
#define LL_MODULATORS_DEMODULATOR_H

#include <linkloom/plugin.h>

extern const ll_parameter *const demodulator_parameters[];

ll_status configure_demodulator(ll_config *config);
ll_status set_demodulator_point(ll_worker *worker, const ll_point *level);
ll_status demodulate(ll_worker *worker, const ll_work *work);

/* The descriptor, for a modulator that offers its constellation as `extension_id`. */
#define DEMODULATOR(its_type, its_summary, extension_id)                                           \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = "demodulator", .type = (its_type),                   \
        .summary = (its_summary), .version = "1", .role = LL_ROLE_RECEIVE,                         \
        .traits = LL_SYMMETRIC | LL_IDEAL | LL_ALSO_TAKES_LLRS, .layout = LL_LAYOUT_LANES,         \
        .parameters = demodulator_parameters, .undoes = (extension_id),                            \
        .configure = configure_demodulator, .set_point = set_demodulator_point,                    \
        .process = demodulate                                                                      \
    }

#endif
