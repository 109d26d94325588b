/* The encoder of any low-density parity-check code. It puts the data into the free columns of the
 * matrix, solves the checks for the rest, and sends the columns that the code lists. */
#include "ldpc/code.h"
#include "ldpc/solver.h"
#include "ldpc/summary.h"

#include <linkloom/sdk/parity_check.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "standard", .type = LL_CHOICE, .choices = LL_NAMES("nr", "wifi"),
                 .help = "One code block of 5G NR, or a code of IEEE 802.11n."),
    LL_PARAMETER(.name = "length", .min = 1, .max = MAX_MATRIX_SIDE,
                 .help = "The bits that are sent. A matrix file needs none."),
    LL_PARAMETER(.name = "graph", .min = 1, .max = 2,
                 .help = "NR's base graph. Without it, the standard's choice."),
    LL_PARAMETER(.name = "rv", .min = 0, .max = 3,
                 .help = "NR's redundancy version; 0 unless given."),
    LL_PARAMETER(.name = "matrix", .type = LL_PATH,
                 .help = "A parity-check matrix, as an alist or a table of circulant shifts."),
    LL_PARAMETER(.name = "lifting", .min = 1, .max = MAX_MATRIX_SIDE,
                 .help = "The size of the circulants, for a table whose file does not give it."),
    LL_PARAMETER(.name = "punctured", .type = LL_TEXT, .flags = LL_LIST,
                 .help = "Columns of the file that are not sent, from 0, as in [0, 1, 20-23]. A "
                         "column of a table is a whole circulant wide."),
    LL_PARAMETER(.name = "degrees", .type = LL_REAL, .flags = LL_MATRIX, .min = 0, .max = 10000,
                 .help = "Constructs a matrix: [3, 6] for the degrees of all columns and all rows, "
                         "or [[2, 0.5], [3, 0.3], [8, 0.2]] for column degrees with their shares."),
    LL_PARAMETER(.name = "construction", .type = LL_CHOICE, .choices = LL_NAMES("peg", "random"),
                 .help = "For degrees. Unless given it is peg, which avoids short cycles."),
    NULL};

typedef struct encoder_plan {
    ll_parity_check offer;
    sparse_matrix checks;
    solver solver;
} encoder_plan;

static ll_status encode(ll_worker *worker, const ll_work *work) {
    const encoder_plan *plan = worker->plan;
    const ll_parity_check *code = &plan->offer;
    uint64_t *word = worker->scratch;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        const uint64_t *data = ll_tile_of(work->inputs[0], tile);
        uint64_t *coded = ll_tile_of(work->outputs[0], tile);
        memset(word, 0, code->n_columns * sizeof *word);
        for (size_t i = 0, n_bits = code->data->length; i < n_bits; i++) {
            word[code->data_columns[i]] = data[i];
        }
        solve(&plan->solver, word, word + code->n_columns);
        for (size_t i = 0, n_sent = code->coded->length; i < n_sent; i++) {
            coded[i] = word[code->sent[i]];
        }
    }
    return LL_OK;
}

/* ---- Which code ---- */

typedef struct origin {
    const char *name;
    bool (*make)(ll_config *config, ldpc_code *code);
    const char *const *parameters; /* that go with it */
} origin;

enum {
    NR,
    WIFI,
    FILE_OF_MATRIX,
    CONSTRUCTION
};

static const origin origins[] = {
    [NR] = {"standard: nr", make_nr_code, LL_NAMES("standard", "length", "graph", "rv")},
    [WIFI] = {"standard: wifi", make_wifi_code, LL_NAMES("standard", "length")},
    [FILE_OF_MATRIX] = {"matrix", read_code, LL_NAMES("matrix", "length", "lifting", "punctured")},
    [CONSTRUCTION] = {"degrees", construct_code, LL_NAMES("degrees", "length", "construction")}};

static bool takes_parameter(const origin *from, const char *name) {
    const char *const *own = from->parameters;
    while (*own && strcmp(*own, name) != 0) {
        own++;
    }
    return *own != NULL;
}

static const origin *find_origin(ll_config *config) {
    const ll_value *given = config->parameters;
    const ll_value *standard = ll_member(given, "standard");
    const origin *from = standard->present                      ? &origins[standard->integer]
                         : ll_member(given, "matrix")->present  ? &origins[FILE_OF_MATRIX]
                         : ll_member(given, "degrees")->present ? &origins[CONSTRUCTION]
                                                                : NULL;
    if (!from) {
        config->host->refuse(config, NULL,
                             "it needs a standard, a matrix or degrees\nwrite {type: ldpc, "
                             "standard: nr, length: 2048}, {type: ldpc, matrix: code.alist} or "
                             "{type: ldpc, degrees: [3, 6], length: 2048}");
        return NULL;
    }
    for (size_t i = 0; i < given->n_items; i++) {
        const char *name = given->items[i]->name;
        if (given->items[i]->written && !takes_parameter(from, name)) {
            config->host->refuse(config, name, "\"%s\" does not go with \"%s\"\nleave one out",
                                 name, from->name);
            return NULL;
        }
    }
    if (from != &origins[FILE_OF_MATRIX] && !ll_member(given, "length")->present) {
        config->host->refuse(config, NULL,
                             "\"%s\" needs a length\nthat is the number of bits sent%s", from->name,
                             from == &origins[WIFI] ? ": 648, 1296 or 1944" : "");
        return NULL;
    }
    return from;
}

/* ---- Where the data goes ---- */

enum {
    QUICK_GAP =
        2048 /* with a wider one, a plainly wrong size is refused before the rank is known */
};

/* Those that no check gives, in rising order. */
static uint32_t *list_free_columns(ll_config *config, const solver *s) {
    const size_t n_columns = s->checks.n_columns;
    uint32_t *columns = allocate_indices(config, n_columns);
    if (!columns) {
        return NULL;
    }
    for (size_t i = 0; i < s->n_steps; i++) {
        columns[s->step_columns[i]] = NO_COLUMN;
    }
    for (size_t i = 0; i < s->gap; i++) {
        if (s->gap_columns[i] != NO_COLUMN) {
            columns[s->gap_columns[i]] = NO_COLUMN;
        }
    }
    for (uint32_t column = 0, n_free = 0; column < n_columns; column++) {
        if (columns[column] != NO_COLUMN) {
            columns[n_free++] = column;
        }
    }
    return columns;
}

/* A construction cannot help redundant rows, so it may have free columns to spare. */
static bool check_dimension(ll_config *config, const origin *from, const ldpc_code *code,
                            const solver *s) {
    const sparse_matrix *checks = &s->checks;
    const size_t n_free = checks->n_columns - s->rank - code->n_fillers;
    if (n_free == code->n_bits) {
        return true;
    }
    if (from == &origins[CONSTRUCTION]) {
        config->host->note(config, "spare columns, which are sent as 0: %zu",
                           n_free - code->n_bits);
        return true;
    }
    char hint[128];
    if (checks->n_rows > checks->n_columns && checks->n_rows - s->rank == code->n_bits) {
        (void)snprintf(hint, sizeof hint, "its transpose would fit; an alist gives columns first");
    } else if (n_free == 0) {
        (void)snprintf(hint, sizeof hint, "a code needs more columns than independent rows");
    } else {
        (void)snprintf(hint, sizeof hint, "let the stage before give %zu bits", n_free);
    }
    config->host->refuse(config, "matrix",
                         "the matrix takes %zu data bits, not %zu: it has %zu columns and rank "
                         "%zu\n%s",
                         n_free, code->n_bits, checks->n_columns, s->rank, hint);
    return false;
}

static bool plan_solver(ll_config *config, const origin *from, const ldpc_code *code,
                        encoder_plan *plan) {
    solver *s = &plan->solver;
    const sparse_matrix *checks = &plan->checks;
    if (!triangulate(config, checks, &code->by_column, code->n_bits + code->n_fillers, s)) {
        return false;
    }
    if (s->gap > QUICK_GAP && code->n_bits + code->n_fillers + checks->n_rows < checks->n_columns) {
        config->host->refuse(
            config, "matrix",
            "the matrix takes at least %zu data bits, not %zu: it has %zu columns and %zu "
            "rows\nlet the stage before give that many, and one more for each redundant row",
            checks->n_columns - checks->n_rows, code->n_bits, checks->n_columns, checks->n_rows);
        return false;
    }
    const double gap = (double)s->gap;
    const double steps = (gap / 16 + 100) * (double)count_ones(checks) + gap * gap * gap / 512;
    if (code->n_bits < checks->n_columns && config->host->postpone(config, steps)) {
        s->n_steps = s->gap = 0; /* every column is free, for now */
        return true;
    }
    return invert_gap(config, s) && check_dimension(config, from, code, s) &&
           note_summary(config, checks, &code->by_column, plan->offer.lifting, s->rank);
}

static const uint32_t *list_all_columns(ll_config *config, size_t n_columns) {
    uint32_t *columns = allocate_indices(config, n_columns);
    for (uint32_t i = 0; columns && i < n_columns; i++) {
        columns[i] = i;
    }
    return columns;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    const origin *from = data ? find_origin(config) : NULL;
    encoder_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!from || !plan) {
        return LL_BAD_INPUT;
    }
    ldpc_code code = {.n_bits = data->length};
    if (!from->make(config, &code) || !transpose_matrix(config, &code.by_column, &plan->checks)) {
        return LL_BAD_INPUT;
    }
    const sparse_matrix *checks = &plan->checks;
    ll_parity_check *offer = &plan->offer;
    *offer = (ll_parity_check){.size = sizeof *offer,
                               .data = data,
                               .n_checks = checks->n_rows,
                               .n_columns = checks->n_columns,
                               .starts = checks->starts,
                               .columns = checks->columns,
                               .sent = code.sent ? code.sent
                                                 : list_all_columns(config, checks->n_columns),
                               .n_zeros = code.n_fillers,
                               .lifting = code.lifting ? code.lifting : 1};
    offer->data_columns =
        plan_solver(config, from, &code, plan) ? list_free_columns(config, &plan->solver) : NULL;
    if (!offer->data_columns) {
        return LL_BAD_INPUT;
    }
    if (offer->data_columns[code.n_bits - 1] != code.n_bits - 1) {
        host->note(config, "the data is not all in the first columns");
    }
    offer->zeros = offer->data_columns + code.n_bits;
    offer->coded =
        host->output(config, LL_PORT_DATA, LL_BITS, code.sent ? code.n_sent : checks->n_columns, 0);
    host->offer(config, LL_PARITY_CHECK_ID, offer);
    config->plan = plan;
    config->scratch_bytes =
        (checks->n_columns + solver_scratch_words(&plan->solver)) * sizeof(uint64_t);
    return LL_OK;
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "ldpc",
                                     .summary =
                                         "Low-density parity-check code: NR, Wi-Fi or any matrix",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: ldpc"),
                                     .offers = LL_PARITY_CHECK_ID,
                                     .configure = configure,
                                     .process = encode};

LL_MODULE(&encoder);
