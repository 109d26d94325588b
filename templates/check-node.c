/* A check of an LDPC code is defined by its box-plus: from the LLRs of two bits, the LLR of their
 * sum modulo 2. Its sign is the product of theirs. If a and b are their sizes, its exact size is
 *
 *     min(a, b) - ln(1 + e^-|a - b|) + ln(1 + e^-(a + b))
 *
 * The header compiles the decoder's loop around your formula for that size, for each instruction
 * set. a and b are vectors of floats: + - * / and comparisons work on them, but not expf or ?:.
 * Use vf32_min, vf32_max, vf32_abs, vf32_exp, vf32_log and vf32_select(condition, a, b), with
 * vf32_splat(x) to make a number a vector. <linkloom/sdk/vector/functions.h> has more.
 * parameters[0] to [3] are the first parameters of the component. */

/* CHANGE HERE. This puts a straight line, which starts at `height`, in the place of ln(1 + e^-x).
 */
#define LINE(x, height) vf32_max((height) - (x) / 4, vf32_splat(0))
#define LL_BOX_PLUS(a, b, parameters)                                                              \
    (vf32_min(a, b) - LINE(vf32_abs((a) - (b)), (parameters)[0]) + LINE((a) + (b), (parameters)[0]))
#include <linkloom/sdk/box_plus.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "height", .type = LL_REAL, .preset = "0.625", .min = 0, .max = 2,
                 .help = "Of the correction at 0. A height of 0 gives min-sum."),
    NULL};

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "check_node",
                                  .type = "@NAME@",
                                  .summary = "Min-sum with my own correction",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .parameters = parameters,
                                  .configure = ll_configure_box_plus};

LL_MODULE(&rule);
