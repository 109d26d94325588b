/* An arithmetic defines the names below for one instruction set, and includes <siso/pass.h>, which
 * compiles the recursions around them. LL_ARITHMETIC tells its copies from those of others.
 *
 *   llr, metric     vector types
 *   constants       what the functions below need, made by constants_of for each part of a row
 *   PERIOD          state metrics are normalized once in this many steps, a power of two
 *   HAS_CHEAP_STEPS  true if a step is so short that loops are worth copies for special cases
 *   neutral         the metric of no evidence;   certain, impossible: of states at an end
 *   add_llrs        saturating
 *   signs_of        hard decisions, as bits: see ll_decisions
 *   split_llr       the metrics of a bit being 0 and 1
 *   join_bits       two parts of a branch
 *   extend          a path by a branch
 *   max_star        the metric of either of two paths
 *   better, base_of, normalize     find the best state metric, and take it out of each
 *   llr_of          from the metrics of a bit being 0 and 1
 *   pass_on         an extrinsic, scaled and limited
 *
 * With LL_HAS_SHORT_CUTS it brings its own label_metrics and pass_on_totals: see branches.h.
 * LL_EXTEND_ASIDE may name a second `extend`, for other units of the CPU. */
#ifndef LINKLOOM_SDK_SISO_NAMES_H
#define LINKLOOM_SDK_SISO_NAMES_H

#include <linkloom/sdk/siso/plan.h>
#include <linkloom/sdk/vector/names.h>

#define LL_MAP(name) LL_ISA_NAME(LL_JOIN(LL_ARITHMETIC, name))

#define LL_SHARED static __attribute__((unused)) /* not every decoder needs every part */

/* A vector may be narrower than a row. Then a pass works through the parts of its rows in turn,
 * and vector pointers step over the other parts. */
#define LL_PARTS ((size_t)LL_ALIGNMENT / LL_VECTOR_BYTES)
#define LL_AT(vectors, row) ((vectors)[(row)*LL_PARTS])

/* Steps of a trellis that are worked on together. */
typedef struct ll_window {
    size_t first, count;
    size_t part;
} ll_window;

/* A window of <siso/sweeps_3gpp.h>. Inlining makes most of the flags constants. */
typedef struct ll_sweep {
    size_t first, count;
    bool is_signed;
    bool is_inner; /* all its steps are exchanged, and so are those of the window that comes next */
    bool keeps;    /* its backward metrics, for the way forward */
    bool keeps_all; /* every window has its own place for them */
} ll_sweep;

/* A lap of <siso/pairs_3gpp.h>. */
typedef struct ll_pairing {
    size_t n_steps;
    size_t n_fours;            /* of exchanged steps, from the trellis's start */
    size_t end_of_prefetching; /* a pair that starts before it is asked for early */
    bool is_signed;
    bool is_inner; /* the pair at hand is in one of the fours */
} ll_pairing;

/* What the way forward has to write. */
typedef enum ll_sweep_outputs {
    LL_ONLY_EXTRINSICS,
    LL_SIGNS_TOO, /* with or without extrinsics */
    LL_ANY_OUTPUTS
} ll_sweep_outputs;

static inline size_t ll_steps_within(size_t first, size_t most, size_t n_steps) {
    return n_steps - first < most ? n_steps - first : most;
}

static inline size_t ll_steps_in_window(size_t first, size_t n_steps) {
    return ll_steps_within(first, LL_WINDOW_STEPS, n_steps);
}

#endif
