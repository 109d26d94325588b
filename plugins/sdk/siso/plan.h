/* The plan of a forward-backward pass, whatever its arithmetic. */
#ifndef LINKLOOM_SDK_SISO_PLAN_H
#define LINKLOOM_SDK_SISO_PLAN_H

#include <linkloom/sdk/siso.h>
#include <linkloom/sdk/siso/tables.h>

enum {
    /* Unless they all fit the cache, backward metrics are kept at the ends of windows and made
     * again inside them. That is exact. */
    LL_WINDOW_STEPS = 16,
    LL_KEPT_ROWS = 9, /* for a step of 13/15: the backward metrics after it, and its input */
    LL_WINDOW_ROWS = LL_WINDOW_STEPS * LL_KEPT_ROWS,
    LL_MAX_BUTTERFLY_STATES = 16,
    LL_CORRECTION_ENTRIES = 16,
    LL_INT16_TABLE_SHIFT = 3, /* an entry serves 8 steps of int16, and one of int8 */
    LL_BARRED_COST = 24576,   /* of an impossible state, where int16 does not saturate */
};

/* States j and j + n_states / 2 both lead to 2 j and 2 j + 1, and the crossing branches have the
 * opposite bits of the straight ones. Offsets count bytes in an array of rows. */
typedef struct ll_butterfly {
    uint32_t straight, crossing; /* their branch metrics */
    uint32_t next[2];            /* by the input bit: where state j goes */
    uint32_t rest[2];            /* likewise: the metric of that branch's other bits */
} ll_butterfly;

/* For <siso/rate_half.h>, in bytes. `upper` is the state that sends a first bit of 0 on its way to
 * `even`. Both states also lead to the one after `even`. */
typedef struct ll_sorted_butterfly {
    uint32_t upper, lower, even;
} ll_sorted_butterfly;

/* For <siso/signed_windows.h>. */
typedef struct ll_signed_plan {
    size_t period; /* of normalizing, a power of two; 0 if the pass has no signed windows */
    uint16_t bias; /* the forward cost that state 0 then gets */
    /* Of each butterfly's straight and crossing branches: row 2 input + parity, in bytes. */
    uint32_t labels[LL_MAX_BUTTERFLY_STATES / 2][2];
} ll_signed_plan;

/* Those of 13/15, the code of UMTS and LTE. It has recursions of its own. */
#define LL_ROWS(count) ((count) * (uint32_t)sizeof(ll_row))
#define LL_3GPP_BUTTERFLY(u, p)                                                                    \
    {                                                                                              \
        LL_ROWS(5 + 2 * (u) + (p)), LL_ROWS(8 - 2 * (u) - (p)),                                    \
            {LL_ROWS(5 * (u) + 2 * (p)), LL_ROWS(3 * (u) + 2 * (p) + 1)}, {                        \
            LL_ROWS(2 + ((u) ^ (p))), LL_ROWS(3 - ((u) ^ (p)))                                     \
        }                                                                                          \
    }
static const ll_butterfly ll_3gpp_butterflies[] = {LL_3GPP_BUTTERFLY(0, 0), LL_3GPP_BUTTERFLY(0, 1),
                                                   LL_3GPP_BUTTERFLY(1, 0),
                                                   LL_3GPP_BUTTERFLY(1, 1)};

/* What a max* variant has to say: its parameters, and its values for integer arithmetic. */
typedef struct ll_correction {
    float parameters[4];
    uint8_t tables[2][LL_CORRECTION_ENTRIES] __attribute__((aligned(16))); /* by precision */
} ll_correction;

typedef void ll_pass_function(const ll_pass *pass, const ll_pass_rows *rows);

typedef struct ll_map_kernel {
    ll_pass_function *run;
    bool has_pairs; /* of steps of 13/15: see <siso/pairs_3gpp.h> */
    bool has_cheap_steps;
} ll_map_kernel;

typedef struct ll_map_siso {
    ll_siso siso;
    const ll_map_kernel *kernels[3];     /* by precision */
    const ll_map_kernel *signed_kernel;  /* optional: see <siso/signed_3gpp.h> */
    const ll_map_kernel *bounded_kernel; /* optional: int16 without saturation */
    ll_correction correction;
} ll_map_siso;

typedef struct ll_map_pass {
    ll_pass pass;
    ll_pass_request request;
    ll_trellis_tables tables;
    ll_correction correction;
    size_t n_entries, n_windows;
    size_t n_laps;        /* more than one around a trellis that ends where it starts */
    bool has_butterflies; /* then the state metrics stay in registers */
    bool has_one_parity;  /* and butterflies */
    bool is_3gpp;
    bool keeps_all;   /* the backward metrics of the whole trellis, not only of a window */
    bool keeps_pairs; /* of all those, only every second step's */
    size_t span_rows; /* that the backward metrics of the trellis or of a window take */
    ll_butterfly butterflies[LL_MAX_BUTTERFLY_STATES / 2];
    /* First those that send 00 and 11, then as many that send 01 and 10. NULL for other passes. */
    const ll_sorted_butterfly *sorted_butterflies;
    ll_signed_plan signed_plan;
    bool prefetches_pairs; /* it only costs time while they fit the second-level cache */
} ll_map_pass;

/* The scratch memory of a pass. */
typedef struct ll_map_rows {
    ll_row *checkpoints;    /* [window + 1][state]: backward metrics before each window */
    ll_row *alpha;          /* [2][state] */
    ll_row *betas;          /* [step of the span + 1][state]; 13/15 has layouts of its own */
    ll_row *branch_metrics; /* [step of the window][entry] */
    ll_row *totals;         /* [step of the window][exchanged bit][its value] */
    ll_row *labels;
} ll_map_rows;

static inline const float *ll_lane_scales(const ll_pass_rows *rows) {
    return LL_HAS(ll_pass_rows, rows, lane_scales) ? rows->lane_scales : NULL;
}

/* Integers are cut to `limit`, and then multiplied by factor / 32768. */
typedef struct ll_integer_scale {
    int16_t factor, limit;
} ll_integer_scale;

static inline ll_integer_scale ll_integer_scale_of(float scale, ll_precision precision) {
    /* An odd factor never lands on a half, so rounding treats both signs alike. */
    const int factor = (int)(scale * 32767) | 1;
    const float limit = ll_soft_format_of(precision).extrinsic_limit * 32768 / (float)factor;
    const float largest = precision == LL_INT8 ? INT8_MAX : INT16_MAX;
    return (ll_integer_scale){(int16_t)factor, (int16_t)(limit < largest ? limit : largest)};
}

ll_map_rows ll_map_rows_in(const ll_map_pass *pass, void *scratch);
/* Ends a SISO's `configure`: `siso` needs only its kernels and its automatic precision. */
ll_status ll_offer_map_siso(ll_config *config, ll_map_siso siso);
/* corrected.c: makes tables of the correction `at` a distance. */
typedef float ll_correction_function(float distance, const float *parameters);
void ll_add_integer_kernels(ll_map_siso *siso, ll_isa isa, ll_correction_function *at);
/* `map` is NULL for a SISO that brings its own `run`, and needs no `betas`. Gives NULL if it is
 * refused. */
ll_map_pass *ll_plan_map_recursions(ll_config *config, const ll_pass_request *request,
                                    const ll_map_siso *map);

#endif
