#include "ldpc/hardware.h"

#define LL_KERNELS "ldpc/hardware_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* ---- The plan ---- */

static bool take_min_sum(ll_config *config, const char *parameter, ldpc_hardware *h) {
    const ll_value *rule = ll_member(config->parameters, "check_node");
    const ll_value *scale = ll_member(rule, "scale");
    const ll_value *offset = ll_member(rule, "offset");
    if (strcmp(rule->text, "min-sum") != 0 || !scale || !offset) {
        config->host->refuse(config, parameter,
                             "the check node \"%s\" cannot work with \"%s\"\nuse \"check_node: "
                             "{type: min-sum, offset: 0.5}\" or the like",
                             rule->text, parameter);
        return false;
    }
    const double step = (double)h->words.step;
    if (fmod(offset->real, step) != 0) {
        config->host->refuse(config, "check_node",
                             "in fixed point, the offset must be a multiple of the LLRs' step, "
                             "%.17g, and %.9g is not\nthe nearest is %.17g",
                             step, offset->real, round(offset->real / step) * step);
        return false;
    }
    h->scale = (float)scale->real;
    h->offset = (float)offset->real;
    return check_scale(config, "check_node", scale->real);
}

const ll_check_node *choose_check_node(ll_config *config, ldpc_hardware *h) {
    const ll_value *message_bits = ll_member(config->parameters, "message_bits");
    const ll_value *sum_bits = ll_member(config->parameters, "sum_bits");
    const ll_check_node *named = config->host->nest(
        config, ll_member(config->parameters, "check_node"), LL_CHECK_NODE_ID, NULL);
    if (!named || (!message_bits->present && !sum_bits->present)) {
        return named;
    }
    const char *parameter = message_bits->present ? "message_bits" : "sum_bits";
    if (!plan_fixed_point(config, parameter, &h->words) || !take_min_sum(config, parameter, h)) {
        return NULL;
    }
    const int llr_bits = h->words.llr_bits;
    h->message_bits = message_bits->present ? (int)message_bits->integer : llr_bits;
    h->sum_bits = sum_bits->present ? (int)sum_bits->integer : 0;
    const int least = llr_bits > h->message_bits ? llr_bits : h->message_bits;
    if (sum_bits->present && h->sum_bits < least) {
        config->host->refuse(config, "sum_bits",
                             "a sum of %d bits cannot hold %s of %d\ngive it at least as many",
                             h->sum_bits, least == llr_bits ? "an LLR" : "a message", least);
        return NULL;
    }
    h->message_limit = word_limit(&h->words, h->message_bits);
    h->rule = (ll_check_node){.size = sizeof h->rule,
                              .narrowest = LL_FLOAT,
                              .automatic = LL_FLOAT,
                              .rows_per_edge = 1,
                              .sweeps[LL_FLOAT] = LL_FOR_ISA(config->host->isa, sweep_words)};
    return &h->rule;
}

static bool describe_traces(ll_config *config, const tanner_graph *graph, ldpc_hardware *h) {
    const ll_parity_check *code = config->partner;
    const fixed_point *f = &h->words;
    uint32_t *to_graph = config->host->allocate(config, code->n_columns, sizeof *to_graph);
    uint32_t *to_matrix = config->host->allocate(config, graph->n_columns, sizeof *to_matrix);
    if (!to_graph || !to_matrix) {
        return false;
    }
    for (uint32_t column = 0; column < code->n_columns; column++) {
        to_graph[column] = column_in_graph(graph, column);
        if (to_graph[column] != NO_COLUMN) {
            to_matrix[to_graph[column]] = column;
        }
    }
    h->graph_columns = to_graph;
    h->matrix_columns = to_matrix;
    h->edges = table_trace("edges", "the row and the column of each edge, in the order of work",
                           code->n_checks > code->n_columns ? code->n_checks : code->n_columns,
                           graph->n_edges);
    h->edges.width = 2;
    h->channel = llr_trace(f, "channel", "the channel's LLRs, by column", LL_TRACE_RESULT,
                           f->llr_bits, code->n_columns);
    h->messages = llr_trace(f, "messages", "the messages of the checks, by edge", LL_TRACE_DETAIL,
                            h->message_bits, graph->n_edges);
    h->sums = llr_trace(f, "sums", "the a-posteriori LLRs, by column", LL_TRACE_RESULT, h->sum_bits,
                        code->n_columns);
    return true;
}

bool finish_hardware(ll_config *config, const tanner_graph *graph, ldpc_hardware *h) {
    const fixed_point *f = &h->words;
    if (!f->llr_bits) {
        return true;
    }
    const int whole_bits =
        bits_for(f, (double)word_limit(f, f->llr_bits) +
                        (double)graph->largest_column_degree * (double)h->message_limit);
    if (whole_bits > MAX_EXACT_BITS - 1) {
        config->host->refuse(config, "message_bits",
                             "in fixed point, a column of degree %zu cannot add up messages of %d "
                             "bits\nuse at most %d",
                             graph->largest_column_degree, h->message_bits,
                             h->message_bits - (whole_bits - MAX_EXACT_BITS + 1));
        return false;
    }
    h->sum_bits = h->sum_bits ? h->sum_bits : whole_bits;
    h->sum_limit = word_limit(f, h->sum_bits);
    config->host->note(config,
                       "in fixed point, with LLRs of %d bits, messages of %d and sums of %d",
                       f->llr_bits, h->message_bits, h->sum_bits);
    return !f->tracer || describe_traces(config, graph, h);
}

/* ---- Frames ---- */

static void list_edges(const ldpc_hardware *h, const tanner_graph *graph, int32_t *words) {
    for (size_t check = 0; check < graph->n_checks; check++) {
        for (size_t edge = graph->starts[check]; edge < graph->starts[check + 1]; edge++) {
            *words++ = (int32_t)graph->rows[check];
            *words++ = (int32_t)h->matrix_columns[graph->columns[edge]];
        }
    }
}

void start_words(const ll_decoding *d, const ldpc_hardware *h, const tanner_graph *graph) {
    const fixed_point *f = &h->words;
    fit_to_words(f, f->llr_bits, d->group.channel, graph->n_columns);
    decide_ties_by_sign_bit(d);
    for (size_t lane = 0; f->tracer && lane < d->plan->intake.n_lanes; lane++) {
        int32_t *words = record_lane(d, f, &h->edges, lane);
        if (words) {
            list_edges(h, graph, words);
        }
    }
    if (f->tracer) {
        record_rows(d, f, &h->channel, d->group.channel, graph->n_columns, h->graph_columns);
    }
}

void finish_words(const ll_decoding *d, const ldpc_hardware *h, const tanner_graph *graph,
                  const ll_sweep *sweep) {
    const fixed_point *f = &h->words;
    if (sweep->before != sweep->after) { /* flooding saturates only the whole sum */
        fit_to_words(f, h->sum_bits, sweep->after, graph->n_columns);
    }
    if (f->tracer) {
        record_rows(d, f, &h->messages, sweep->messages, graph->n_edges, NULL);
        record_rows(d, f, &h->sums, sweep->after, graph->n_columns, h->graph_columns);
        record_iteration(d, f);
    }
}
