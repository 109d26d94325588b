/* One code block of 5G NR, by 3GPP TS 38.212: the choice of the base graph (7.2.2) and of the
 * lifting size (5.2.2), the matrix (5.3.2), and bit selection from a full buffer (5.4.2.1). */
#include "ldpc/code.h"
#include "ldpc/nr_graphs.h"

enum {
    LARGEST_LIFTING = 384,
    N_CORE_ROWS = 4,   /* each later row adds a parity column that no other row has */
    UNSENT_COLUMNS = 2 /* the first ones, which are always punctured */
};

typedef struct base_graph {
    const nr_entry *entries;
    size_t n_entries;
    size_t n_columns, n_systematic;
    size_t starts[4]; /* of each redundancy version, in columns of the buffer */
} base_graph;

static const base_graph graphs[] = {
    {nr_graph_1, sizeof nr_graph_1 / sizeof(nr_entry), 68, 22, {0, 17, 33, 56}},
    {nr_graph_2, sizeof nr_graph_2 / sizeof(nr_entry), 52, 10, {0, 13, 25, 43}}};

static size_t most_bits(const base_graph *graph) {
    return graph->n_systematic * LARGEST_LIFTING;
}

/* Where the standard would split the data into several blocks of graph 2, one block of graph 1 has
 * to do. */
static const base_graph *usual_graph(size_t n_bits, size_t length) {
    const bool is_small_or_slow =
        n_bits <= 292 || (n_bits <= 3824 && 100 * n_bits <= 67 * length) || 4 * n_bits <= length;
    return &graphs[is_small_or_slow && n_bits <= most_bits(&graphs[1])];
}

/* K_b: the columns that the data may fill. */
static size_t data_columns(const base_graph *graph, size_t n_bits) {
    if (graph == &graphs[0] || n_bits > 640) {
        return graph->n_systematic;
    }
    return n_bits > 560 ? 9 : n_bits > 192 ? 8 : 6;
}

/* The smallest size from `least` on. Each set has the sizes a, 2a, 4a and so on. */
static size_t choose_lifting(size_t least, size_t *set) {
    static const size_t smallest_of_set[N_LIFTING_SETS] = {2, 3, 5, 7, 9, 11, 13, 15};
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < N_LIFTING_SETS; i++) {
        size_t z = smallest_of_set[i];
        while (z < least) {
            z *= 2;
        }
        if (z < best) {
            best = z;
            *set = i;
        }
    }
    return best;
}

/* Reads round the circular buffer, past the fillers. Gives the last column that it has met. */
static size_t select_bits(const base_graph *graph, size_t rv, ldpc_code *code) {
    const size_t z = code->lifting;
    size_t column = (UNSENT_COLUMNS + graph->starts[rv]) * z;
    size_t last = 0;
    for (size_t i = 0; i < code->n_sent;) {
        if (column < code->n_bits || column >= code->n_bits + code->n_fillers) {
            code->sent[i++] = (uint32_t)column;
            last = column > last ? column : last;
        }
        column = column + 1 < graph->n_columns * z ? column + 1 : UNSENT_COLUMNS * z;
    }
    return last;
}

/* The rows whose parity bits lie beyond all that is sent play no part, and are left out. */
static bool expand(ll_config *config, const base_graph *graph, size_t set, size_t last_sent,
                   ldpc_code *code) {
    const size_t n_core = graph->n_systematic + N_CORE_ROWS;
    const size_t n_reached = last_sent / code->lifting + 1;
    circulant circulants[sizeof nr_graph_1 / sizeof(nr_entry)];
    circulant_table table = {.n_columns = n_reached > n_core ? n_reached : n_core,
                             .lifting = code->lifting,
                             .circulants = circulants};
    table.n_rows = table.n_columns - graph->n_systematic;
    for (size_t i = 0; i < graph->n_entries && graph->entries[i].row < table.n_rows; i++) {
        const nr_entry *entry = &graph->entries[i];
        circulants[table.n_circulants++] =
            (circulant){entry->row, entry->column, entry->shifts[set]};
    }
    return expand_circulants(config, &table, &code->by_column);
}

static bool check_sizes(ll_config *config, const base_graph *graph, const ldpc_code *code) {
    if (code->n_bits > most_bits(&graphs[0])) {
        config->host->refuse(config, NULL,
                             "%zu data bits are too many for one code block of NR\nit takes at "
                             "most %zu; the encoder nr-transport splits longer frames",
                             code->n_bits, most_bits(&graphs[0]));
    } else if (code->n_bits > most_bits(graph)) {
        config->host->refuse(config, "graph",
                             "%zu data bits are too many for graph 2\nit takes at most %zu, and "
                             "graph 1 takes %zu",
                             code->n_bits, most_bits(graph), most_bits(&graphs[0]));
    } else if (code->n_sent < code->n_bits) {
        config->host->warn(config, "length",
                           "it sends %zu bits for %zu data bits, so no decoder can find them\n"
                           "length counts the bits that are sent",
                           code->n_sent, code->n_bits);
    }
    return code->n_bits <= most_bits(graph);
}

bool make_nr_code(ll_config *config, ldpc_code *code) {
    const ll_value *chosen = ll_member(config->parameters, "graph");
    code->n_sent = (size_t)ll_member(config->parameters, "length")->integer;
    const base_graph *graph =
        chosen->present ? &graphs[chosen->integer - 1] : usual_graph(code->n_bits, code->n_sent);
    code->sent = check_sizes(config, graph, code) ? allocate_indices(config, code->n_sent) : NULL;
    if (!code->sent) {
        return false;
    }
    const size_t n_columns = data_columns(graph, code->n_bits);
    size_t set = 0;
    code->lifting = choose_lifting((code->n_bits + n_columns - 1) / n_columns, &set);
    code->n_fillers = graph->n_systematic * code->lifting - code->n_bits;
    config->host->note(config, "graph %d, lifting %zu, %zu fillers", graph == &graphs[0] ? 1 : 2,
                       code->lifting, code->n_fillers);
    const size_t rv = (size_t)ll_member(config->parameters, "rv")->integer;
    return expand(config, graph, set, select_bits(graph, rv, code), code);
}
