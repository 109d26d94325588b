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

/* That each CPU has to itself when all are busy, as far as the C library knows. */
static size_t cache_bytes(void) {
#ifdef _SC_LEVEL3_CACHE_SIZE
    const long n_cpus = sysconf(_SC_NPROCESSORS_CONF);
    const long bytes =
        sysconf(_SC_LEVEL2_CACHE_SIZE) + sysconf(_SC_LEVEL3_CACHE_SIZE) / (n_cpus > 0 ? n_cpus : 1);
    return bytes > 0 ? (size_t)bytes : 0;
#else
    return 0;
#endif
}

/* One span for the whole trellis saves a backward sweep, if its metrics stay in cache. Either way
 * the results are the same. */
static void choose_span(ll_map_pass *pass, const ll_map_kernel *kernel, bool is_signed) {
    enum {
        MOST_BYTES = 8 << 20,
        LONGEST_SIGNED_SPAN = 128, /* its steps outrun all but the nearest cache */
        DECODER_ROWS = 6           /* of a turbo decoder, for a step */
    };
    const size_t n_states = pass->tables.n_states;
    const bool in_pairs = pass->is_3gpp && kernel->keeps_pairs;
    const size_t step_rows = in_pairs ? n_states / 2 : pass->is_3gpp ? LL_KEPT_ROWS : n_states;
    const size_t whole = pass->n_windows * LL_WINDOW_STEPS;
    const size_t bytes = whole * (step_rows + DECODER_ROWS) * sizeof(ll_row);
    pass->keeps_all = bytes <= MOST_BYTES && bytes <= cache_bytes() &&
                      (!is_signed || whole <= LONGEST_SIGNED_SPAN);
    pass->span_steps = pass->keeps_all ? whole : (size_t)(in_pairs ? 4 : 1) * LL_WINDOW_STEPS;
    pass->span_rows = pass->span_steps * step_rows + (pass->is_3gpp ? 0 : n_states);
}

static bool fits_signed_costs(const ll_map_pass *pass) {
    const ll_pass_request *request = &pass->request;
    return pass->is_3gpp && request->precision == LL_INT16 && request->keeps_limits &&
           request->trellis->termination != LL_ENDS_AT_START &&
           request->n_exchanged_steps <= request->trellis->n_data_steps;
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
        const bool is_signed = map->signed_kernel && fits_signed_costs(pass);
        const ll_map_kernel *kernel =
            is_signed ? map->signed_kernel : map->kernels[request->precision];
        choose_span(pass, kernel, is_signed);
        pass->pass.run = kernel->run;
        pass->correction = map->correction;
    }
    size_t n_rows[N_ARRAYS];
    size_arrays(pass, n_rows);
    pass->pass.size = sizeof pass->pass;
    pass->pass.gives_signs = true;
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
