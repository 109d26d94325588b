/* Log-MAP: the exact a-posteriori LLRs, through ln(e^a + e^b) = max(a, b) + ln(1 + e^-|a - b|). */
#define LL_CORRECTION(d, parameters) vf32_log1p_exp_minus(d)
#define LL_CORRECTION_IS_EXACT
#define LL_AUTOMATIC_PRECISION LL_INT16
#include <linkloom/sdk/max_star.h>

static const ll_component siso = {.size = sizeof(ll_component),
                                  .kind = "siso",
                                  .type = "log-map",
                                  .summary = "Exact MAP on logarithms",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .flags = LL_DEFAULT_OF_KIND,
                                  .configure = ll_configure_max_star};

LL_MODULE(&siso);
