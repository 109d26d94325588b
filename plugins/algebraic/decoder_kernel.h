/* The steps of decoding. Each evaluates polynomials at several points at once, one in each slot. */
#include "algebraic/field_kernel.h"

#include "algebraic/berlekamp_massey_kernel.h"

/* At the generator's roots, the short remainder has the same values as the received word. */
static void LL_ISA_NAME(find_syndromes)(word_decoding *d) {
    const cyclic_code *code = d->plan->code;
    const size_t m = code->field.bits;
    const polynomial remainder = {d->remainder, code->length - code->n_data, m};
    for (size_t first = 0; first < code->n_roots; first += N_SLOTS) {
        vu64 roots[MULTIPLIER_SIZE];
        vu64 values[MAX_FIELD_BITS];
        LL_ISA_NAME(multiplier_of_constants)(&code->field, d->plan->roots + first, roots);
        LL_ISA_NAME(evaluate)(m, remainder, roots, values);
        for (size_t slot = 0; slot < N_SLOTS; slot++) {
            for (size_t bit = 0; bit < m; bit++) {
                d->syndromes[(first + slot) * m + bit] = values[bit][slot];
            }
        }
    }
}

/* Chien's search: a position is wrong or erased if the locator is 0 at its point. */
static void LL_ISA_NAME(locate_errata)(word_decoding *d) {
    const cyclic_code *code = d->plan->code;
    const size_t m = code->field.bits;
    for (size_t first = 0; first < code->length; first += N_SLOTS) {
        vu64 points[MULTIPLIER_SIZE];
        vu64 values[MAX_FIELD_BITS];
        LL_ISA_NAME(multiplier_of_constants)(&code->field, d->plan->points + first, points);
        LL_ISA_NAME(evaluate)(m, d->locator, points, values);
        vu64 nonzero = {0};
        for (size_t bit = 0; bit < m; bit++) {
            nonzero |= values[bit];
        }
        *(vu64 *)(d->located + first) = ~nonzero & ~d->failed;
    }
}

/* Forney's formula, for the evaluator that the key equation gives here: the error at the point z is
 * z^(first_root + n_roots) evaluator(z) / (z locator'(z)). The divisor is the sum of the locator's
 * odd terms, which at a root equals that of its even terms. */
static void LL_ISA_NAME(apply_forney)(const word_decoding *d, size_t first, const vu64 *squaring,
                                      vu64 *values) {
    const galois_field *field = &d->plan->code->field;
    const size_t m = field->bits;
    const polynomial evaluator = {d->solution, d->locator.count - 1, m};
    const polynomial even_terms = {d->locator.coefficients, (d->locator.count + 1) / 2, 2 * m};
    vu64 multiplier[MULTIPLIER_SIZE];
    vu64 divider[MULTIPLIER_SIZE];
    LL_ISA_NAME(multiplier_of_constants)(field, d->plan->points + first, multiplier);
    LL_ISA_NAME(evaluate)(m, evaluator, multiplier, values);
    LL_ISA_NAME(multiply)(m, squaring, multiplier, multiplier);
    LL_ISA_NAME(complete_multiplier)(field, multiplier);
    LL_ISA_NAME(evaluate)(m, even_terms, multiplier, divider);
    LL_ISA_NAME(complete_divider)(field, squaring, divider);
    LL_ISA_NAME(multiply)(m, divider, values, values);
    LL_ISA_NAME(multiplier_of_constants)(field, d->plan->scales + first, multiplier);
    LL_ISA_NAME(multiply)(m, multiplier, values, values);
}

/* For the first `count` positions. A binary word whose errata are not all 0 or 1 has failed. */
static void LL_ISA_NAME(find_values)(word_decoding *d, size_t count) {
    const cyclic_code *code = d->plan->code;
    const size_t m = code->field.bits;
    const size_t width = code->symbol_bits;
    vu64 squaring[MULTIPLIER_SIZE];
    vu64 as_sent[MULTIPLIER_SIZE];
    vu64 values[MAX_FIELD_BITS] = {0};
    LL_ISA_NAME(make_linear_map)(m, d->plan->squares, squaring);
    LL_ISA_NAME(make_linear_map)(m, code->coordinates, as_sent);
    memset(d->errors, 0, count * width * sizeof *d->errors);
    for (size_t first = 0; first < count; first += N_SLOTS) {
        if (!(lanes_in_any(d->located + first, N_SLOTS) & ~d->failed)) {
            continue;
        }
        LL_ISA_NAME(apply_forney)(d, first, squaring, values);
        LL_ISA_NAME(multiply)(m, as_sent, values, values);
        for (size_t slot = 0; slot < N_SLOTS; slot++) {
            const uint64_t located = d->located[first + slot];
            for (size_t bit = 0; bit < width; bit++) {
                d->errors[(first + slot) * width + bit] = values[bit][slot] & located;
            }
            for (size_t bit = width; bit < m; bit++) {
                d->failed |= values[bit][slot] & located;
            }
        }
    }
}

#undef N_SLOTS
#undef MULTIPLIER_SIZE
