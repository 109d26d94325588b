#include <linkloom/sdk/siso/plan.h>

#include <unistd.h>

/* Steps that a recursion needs to forget where it started, for each cell of memory. */
enum {
    SETTLING_STEPS = 16
};

static bool is_all_butterflies(const ll_map_pass *pass) {
    const ll_trellis *trellis = pass->request.trellis;
    const size_t n_states = pass->tables.n_states;
    const uint32_t both_ends = (uint32_t)n_states | 1;
    bool fits = trellis->n_inputs == 1 && pass->request.n_exchanged == 1 && n_states >= 4 &&
                n_states <= LL_MAX_BUTTERFLY_STATES;
    for (size_t bit = 0; bit < trellis->n_bits; bit++) {
        fits &= (trellis->taps[bit][0] & both_ends) == both_ends;
    }
    return fits;
}

static ll_butterfly butterfly_of(const ll_map_pass *pass, uint32_t state) {
    const ll_edge *edges = &pass->tables.leaving[(size_t)2 * state];
    ll_butterfly butterfly = {.straight = LL_ROWS(edges[0].entry),
                              .crossing = LL_ROWS(edges[1].entry)};
    for (uint32_t fed = 0; fed < 2; fed++) {
        const uint32_t input = ll_branch_bit(pass->request.trellis, (ll_branch){state, fed}, 0);
        const ll_label_rest *label = pass->tables.rests;
        while (label->whole != edges[fed].entry) {
            label++;
        }
        butterfly.next[input] = LL_ROWS(edges[fed].state);
        butterfly.rest[input] = LL_ROWS(label->rest);
    }
    return butterfly;
}

/* A step sends two different bits with both end taps. A plain code's input comes before them. */
static bool is_rate_half_without_priors(const ll_map_pass *pass) {
    const ll_pass_request *request = &pass->request;
    const ll_trellis *trellis = request->trellis;
    const size_t n_bits = trellis->n_bits;
    const uint32_t both_ends = (uint32_t)pass->tables.n_states | 1;
    if (trellis->n_inputs != 1 || (n_bits != 2 && (n_bits != 3 || trellis->taps[0][0] != 1))) {
        return false;
    }
    const uint32_t first = trellis->taps[n_bits - 2][0];
    const uint32_t second = trellis->taps[n_bits - 1][0];
    return first != second && (first & second & both_ends) == both_ends &&
           request->n_exchanged == n_bits && request->n_exchanged_steps == trellis->n_steps &&
           request->n_without_prior >= n_bits - 1;
}

static const ll_sorted_butterfly *sort_butterflies(ll_config *config, const ll_map_pass *pass) {
    const ll_trellis *trellis = pass->request.trellis;
    const uint32_t half = (uint32_t)pass->tables.n_states / 2;
    ll_sorted_butterfly *sorted = config->host->allocate(config, half, sizeof *sorted);
    size_t places[] = {0, half / 2};
    for (uint32_t state = 0; sorted && state < half; state++) {
        const uint32_t first = ll_branch_bit(trellis, (ll_branch){state, 0}, trellis->n_bits - 2);
        const uint32_t second = ll_branch_bit(trellis, (ll_branch){state, 0}, trellis->n_bits - 1);
        sorted[places[first ^ second]++] = (ll_sorted_butterfly){
            LL_ROWS(state + first * half), LL_ROWS(state + (1 - first) * half), LL_ROWS(2 * state)};
    }
    return sorted;
}

/* What one CPU has of each cache in bytes, as far as the C library knows. */
typedef struct caches {
    size_t second, third;
} caches;

static caches find_caches(void) {
#ifdef _SC_LEVEL3_CACHE_SIZE
    const long second = sysconf(_SC_LEVEL2_CACHE_SIZE);
    const long n_cpus = sysconf(_SC_NPROCESSORS_CONF);
    const long third = sysconf(_SC_LEVEL3_CACHE_SIZE) / (n_cpus > 0 ? n_cpus : 1);
    return (caches){second > 0 ? (size_t)second : 0, third > 0 ? (size_t)third : 0};
#else
    return (caches){0, 0};
#endif
}

/* Cores with a large second level have a distant third, which only dear steps leave the time to
 * wait for. */
static bool fits_cache(caches cache, size_t bytes, bool can_wait) {
    enum {
        LARGE_SECOND_BYTES = 1 << 20,
        MOST_BYTES = 8 << 20
    };
    const bool counts_third = can_wait || cache.second <= LARGE_SECOND_BYTES;
    return bytes <= MOST_BYTES && bytes <= cache.second + (counts_third ? cache.third : 0);
}

/* That a turbo decoder works through, if it keeps `step_rows` of metrics for every step. */
static size_t bytes_with(const ll_map_pass *pass, size_t step_rows) {
    enum {
        DECODER_ROWS = 6
    };
    return pass->n_windows * LL_WINDOW_STEPS * (step_rows + DECODER_ROWS) * sizeof(ll_row);
}

/* Keeping the metrics of the whole trellis saves a backward sweep, if they stay in cache. Keeping
 * those of pairs saves half a sweep and half the stores, which is the better bargain for cheap
 * steps. Every way gives the same results. */
static void choose_span(ll_map_pass *pass, const ll_map_kernel *kernel, bool is_signed) {
    enum {
        LONGEST_SIGNED_SPAN = 128 /* without pairs, its steps outrun all but the nearest cache */
    };
    const caches cache = find_caches();
    const size_t n_states = pass->tables.n_states;
    const size_t step_rows = pass->is_3gpp ? LL_KEPT_ROWS : n_states;
    const bool takes_pairs =
        pass->is_3gpp && kernel->has_pairs &&
        (kernel->has_cheap_steps || !fits_cache(cache, bytes_with(pass, step_rows), false));
    const size_t kept_rows = takes_pairs ? n_states / 2 : step_rows;
    const size_t bytes = bytes_with(pass, kept_rows);
    const size_t whole = pass->n_windows * LL_WINDOW_STEPS;
    pass->keeps_all =
        fits_cache(cache, bytes, !kernel->has_cheap_steps || !pass->has_butterflies) &&
        (!is_signed || takes_pairs || whole <= LONGEST_SIGNED_SPAN) && !pass->signed_plan.period;
    pass->keeps_pairs = pass->keeps_all && takes_pairs;
    pass->prefetches_pairs = bytes > cache.second;
    pass->span_rows = (pass->keeps_all ? whole * kept_rows : LL_WINDOW_STEPS * step_rows) +
                      (pass->is_3gpp ? 0 : n_states);
}

/* What all kernels without saturation need: int16, one parity, and no bit that the tail forces. */
static bool has_limited_llrs(const ll_map_pass *pass) {
    const ll_pass_request *request = &pass->request;
    return pass->has_one_parity && request->precision == LL_INT16 && request->keeps_limits &&
           request->n_exchanged_steps <= request->trellis->n_data_steps;
}

static bool fits_signed_costs(const ll_map_pass *pass) {
    return pass->is_3gpp && has_limited_llrs(pass) &&
           pass->request.trellis->termination != LL_ENDS_AT_START;
}

/* Whether no int16 cost can leave its range, so that sums need not saturate. A branch costs at most
 * 1023 + 2047 + 1023 = 4093, and of two opposite ones the cheaper costs at most 1023. With 16
 * states:
 * - A true state costs at most 8 * 1023 + 4 * 4093, for all are within four steps of the best.
 * - One that a false start has led to costs at most LL_BARRED_COST + 3 * 4093. Without priors in
 * the tail, no total also has a false end. So none is above 62434, plus two headrooms.
 * - A false start never counts, as a true path with the same bit costs at most 4 * (1023 + 4093).
 *   The rest of LL_BARRED_COST is more than eight merges in a row can bridge.
 * - The headroom keeps costs above 0, if no correction is larger than that for equal paths. */
static bool fits_bounded_costs(const ll_map_pass *pass) {
    enum {
        MOST_CORRECTION = 64
    };
    const uint8_t *table = pass->correction.tables[LL_INT16];
    const uint8_t at_zero = table[LL_CORRECTION_ENTRIES - 1];
    bool fits = has_limited_llrs(pass) && at_zero <= MOST_CORRECTION;
    for (size_t i = 0; i < LL_CORRECTION_ENTRIES; i++) {
        fits &= table[i] <= at_zero;
    }
    return fits;
}

/* The most that int16 LLRs can charge for a code word that starts and ends in state 0, and that is
 * free to take any branch in `n_steps` steps between. */
static int32_t dearest_detour(const ll_trellis *trellis, size_t n_steps) {
    const ll_soft_format format = ll_soft_format_of(LL_INT16);
    const size_t memory = trellis->memory[0];
    float dearest = 0;
    for (uint32_t fed = 0; fed < 1U << (memory + n_steps); fed++) {
        ll_branch branch = {0, 0};
        float cost = 0;
        for (size_t t = 0; t < 2 * memory + n_steps; t++) {
            branch = (ll_branch){ll_branch_end(trellis, branch), fed >> t & 1};
            cost += (float)ll_branch_bit(trellis, branch, 0) *
                        (format.channel_limit + format.extrinsic_limit) +
                    (float)ll_branch_bit(trellis, branch, 1) * format.channel_limit;
        }
        dearest = cost > dearest ? cost : dearest;
    }
    return (int32_t)dearest;
}

/* Signed totals are relative to the best path that stays in state 0 from one normalization to the
 * next. The code is linear, so a detour over those steps turns any path into such a one, and a
 * detour over one step leads from it through any branch. Those two bound the totals from below and
 * above. The bias moves that range into int16's. */
static void plan_signed_windows(ll_map_pass *pass) {
    enum {
        LONGEST_PERIOD = 4, /* 16 states' backward metrics then stay within 8 * 4093 */
        FEWEST_STEPS = 3 * LL_WINDOW_STEPS
    };
    if (pass->request.n_exchanged_steps < FEWEST_STEPS) {
        return;
    }
    ll_signed_plan *plan = &pass->signed_plan;
    const uint32_t of_00 = pass->butterflies[0].straight;
    for (size_t j = 0; j < pass->tables.n_states / 2; j++) {
        plan->labels[j][0] = pass->butterflies[j].straight - of_00;
        plan->labels[j][1] = pass->butterflies[j].crossing - of_00;
    }
    const int32_t above = dearest_detour(pass->request.trellis, 1);
    for (size_t period = LONGEST_PERIOD; period > 0 && !plan->period; period /= 2) {
        const int32_t excess = dearest_detour(pass->request.trellis, period) + INT16_MIN;
        plan->bias = (uint16_t)(excess > 0 ? excess : 0);
        plan->period = above + plan->bias <= INT16_MAX ? period : 0;
    }
}

static void choose_kernel(ll_map_pass *pass, const ll_map_siso *map, ll_isa isa) {
    pass->correction = map->correction;
    const bool is_signed = map->signed_kernel && fits_signed_costs(pass);
    const bool is_bounded = map->bounded_kernel && fits_bounded_costs(pass);
    /* For narrower sets, signed windows are not worth the time to compile. */
    const bool is_wide = isa == LL_ISA_AVX2 || isa == LL_ISA_AVX512;
    if (is_wide && map->signed_kernel && !pass->is_3gpp && has_limited_llrs(pass)) {
        plan_signed_windows(pass);
    }
    const ll_map_kernel *kernel = is_signed    ? map->signed_kernel
                                  : is_bounded ? map->bounded_kernel
                                               : map->kernels[pass->request.precision];
    choose_span(pass, kernel, is_signed);
    pass->pass.run = kernel->run;
}

enum {
    N_ARRAYS = 6
};

static void size_arrays(const ll_map_pass *pass, size_t n_rows[N_ARRAYS]) {
    const size_t n_states = pass->tables.n_states;
    n_rows[0] = (pass->n_windows + 1) * n_states;
    n_rows[1] = 2 * n_states;
    n_rows[2] = pass->span_rows;
    n_rows[3] = LL_WINDOW_STEPS * pass->n_entries;
    n_rows[4] = LL_WINDOW_STEPS * pass->request.n_exchanged * 2;
    n_rows[5] = pass->n_entries; /* there are no more labels than branch metrics */
}

ll_map_rows ll_map_rows_in(const ll_map_pass *pass, void *scratch) {
    size_t n_rows[N_ARRAYS];
    size_arrays(pass, n_rows);
    ll_row *starts[N_ARRAYS] = {scratch};
    for (size_t i = 1; i < N_ARRAYS; i++) {
        starts[i] = starts[i - 1] + n_rows[i - 1];
    }
    return (ll_map_rows){starts[0], starts[1], starts[2], starts[3], starts[4], starts[5]};
}

ll_map_pass *ll_plan_map_recursions(ll_config *config, const ll_pass_request *request,
                                    const ll_map_siso *map) {
    const ll_trellis *trellis = request->trellis;
    if (request->precision > LL_FLOAT || trellis->termination > LL_ENDS_AT_START) {
        config->host->refuse(config, NULL,
                             "its siso knows no such precision or termination\nbuild the siso "
                             "again, with this version of linkloom");
        return NULL;
    }
    ll_map_pass *pass = config->host->allocate(config, 1, sizeof *pass);
    if (!pass || !ll_make_trellis_tables(config, trellis, request->n_exchanged, &pass->tables)) {
        return NULL;
    }
    memcpy(&pass->request, request,
           LL_HAS(ll_pass_request, request, n_without_prior)
               ? sizeof *request
               : offsetof(ll_pass_request, n_without_prior));
    pass->n_entries = pass->tables.first_sum + pass->tables.n_sums;
    pass->n_windows = (trellis->n_steps + LL_WINDOW_STEPS - 1) / LL_WINDOW_STEPS;
    pass->n_laps = trellis->termination == LL_ENDS_AT_START
                       ? 2 + SETTLING_STEPS * ll_trellis_memory(trellis) / trellis->n_steps
                       : 1;
    pass->has_butterflies = is_all_butterflies(pass);
    pass->has_one_parity = pass->has_butterflies && trellis->n_bits == 2;
    for (uint32_t state = 0; pass->has_butterflies && state < pass->tables.n_states / 2; state++) {
        pass->butterflies[state] = butterfly_of(pass, state);
    }
    pass->is_3gpp = pass->has_one_parity && pass->tables.n_states == 8 &&
                    memcmp(pass->butterflies, ll_3gpp_butterflies, sizeof ll_3gpp_butterflies) == 0;
    if (is_rate_half_without_priors(pass)) {
        pass->sorted_butterflies = sort_butterflies(config, pass);
    }
    if (map) {
        choose_kernel(pass, map, config->host->isa);
    }
    size_t n_rows[N_ARRAYS];
    size_arrays(pass, n_rows);
    pass->pass.size = sizeof pass->pass;
    pass->pass.gives_signs = true;
    pass->pass.scales_lanes = true;
    for (size_t i = 0; i < N_ARRAYS; i++) {
        pass->pass.scratch_bytes += n_rows[i] * sizeof(ll_row);
    }
    return pass;
}

static const ll_pass *plan_pass(const ll_siso *siso, ll_config *config,
                                const ll_pass_request *request) {
    ll_map_pass *pass = ll_plan_map_recursions(config, request, (const ll_map_siso *)siso);
    return pass ? &pass->pass : NULL;
}

ll_status ll_offer_map_siso(ll_config *config, ll_map_siso siso) {
    ll_map_siso *offered = config->host->allocate(config, 1, sizeof siso);
    if (!offered) {
        return LL_BAD_INPUT;
    }
    *offered = siso;
    offered->siso.size = sizeof offered->siso;
    offered->siso.narrowest = siso.kernels[LL_INT8] ? LL_INT8 : LL_FLOAT;
    offered->siso.plan = plan_pass;
    config->host->offer(config, LL_SISO_ID, offered);
    return LL_OK;
}
