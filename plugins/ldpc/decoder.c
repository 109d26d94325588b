/* Belief propagation on the Tanner graph of an LDPC code (Gallager). A bit's a-posteriori LLR is
 * its channel LLR plus the messages of its checks. In an iteration every check sends new messages,
 * by the rule `check_node`. With flooding, all checks see the LLRs of the last iteration. In the
 * layered schedule (Hocevar), each sees the work of those before it, which halves the iterations.
 */
#include "ldpc/hardware.h"
#include "ldpc/matrix.h"

#include <linkloom/rare.h>
#include <linkloom/sdk/check_node.h>
#include <linkloom/sdk/decoder/iterative.h>
#include <linkloom/sdk/radio.h>

#define LL_KERNELS "ldpc/decisions_kernel.h"
#include <linkloom/sdk/each_isa.h>

#define LL_KERNELS "ldpc/saturated_sums_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "check_node", .type = LL_COMPONENT, .kind = "check_node",
                 .preset = "sum-product", .help = "The rule for the messages of a check."),
    LL_PARAMETER(.name = "schedule", .type = LL_CHOICE, .choices = LL_NAMES("layered", "flooding"),
                 .preset = "layered",
                 .help = "layered takes the checks one at a time, in the order of the rows. "
                         "flooding takes all at once, and needs about twice the iterations."),
    LL_ITERATIONS_PARAMETER("20", "At most; each updates every check once."),
    LL_PARAMETER(.name = "stop", .type = LL_COMPONENT, .kind = "stop", .flags = LL_LIST,
                 .preset = "syndrome", .help = "Any of these rules ends a frame's iterations."),
    LL_PRECISION_PARAMETER,
    LL_OUTPUT_PARAMETER,
    LDPC_HARDWARE_PARAMETERS,
    NULL};

typedef struct ldpc_plan {
    ll_iterative_plan base;
    /* Each new redundancy version brings more checks into play. Without them there is one graph. */
    tanner_graph graphs[LL_N_REDUNDANCY_VERSIONS];
    const tanner_graph *largest;
    const uint8_t *graph_of_transmission; /* NULL without versions */
    const ll_check_node *rule;
    ll_region posteriors, messages;
    ll_region last_posteriors; /* only for flooding */
    ll_region decisions, rule_scratch;
    const uint32_t *edges; /* 0, 1, 2... Like the next, only in a loop of passes */
    ll_region extrinsics;
    ldpc_hardware hardware;
    size_t word_output; /* the syndrome follows it; 0 if there are no ports */
    ll_region syndrome;
} ldpc_plan;

static const ldpc_plan *plan_of(const ll_decoding *d) {
    return (const ldpc_plan *)d->plan;
}

static const tanner_graph *graph_of(const ll_decoding *d) {
    const uint8_t *choices = plan_of(d)->graph_of_transmission;
    return &plan_of(d)->graphs[choices ? choices[d->work->transmission] : 0];
}

/* ---- The schedule ---- */

/* In steps. In int16, all the messages to a column and its channel LLR fit in one sum. In int8,
 * sums saturate, and a saturated LLR less one message must still be as large as any message. */
static float message_limit(const tanner_graph *graph, ll_precision precision) {
    const float limit = ll_soft_format_of(precision).extrinsic_limit;
    if (precision == LL_INT16) {
        return fminf(limit, floorf((INT16_MAX - limit) / (float)graph->largest_column_degree));
    }
    return precision == LL_INT8 ? INT8_MAX >> 1 : limit;
}

/* In int16, the sum of many copies of a bit must leave room for the messages. */
static void limit_repeated_llrs(ll_row *rows, size_t n_rows) {
    const int16_t limit = (int16_t)ll_soft_format_of(LL_INT16).extrinsic_limit;
    for (ll_row *row = rows; row < rows + n_rows; row++) {
        for (size_t lane = 0; lane < ll_row_lanes(LL_INT16); lane++) {
            const int16_t llr = row->int16[lane];
            row->int16[lane] = (int16_t)(llr > limit ? limit : llr < -limit ? -limit : llr);
        }
    }
}

static void start(const ll_decoding *d) {
    const ldpc_plan *plan = plan_of(d);
    const tanner_graph *graph = graph_of(d);
    if (d->plan->intake.has_repeats && d->plan->intake.precision == LL_INT16) {
        limit_repeated_llrs(d->group.channel, graph->n_columns);
    }
    if (plan->hardware.words.llr_bits) {
        start_words(d, &plan->hardware, graph);
    }
    memcpy(ll_memory(d, plan->posteriors), d->group.channel, graph->n_columns * sizeof(ll_row));
}

/* The lanes in which every LLR has a sign, and those signs pass every check. */
static uint64_t lanes_with_code_words(const ll_decoding *d) {
    const ldpc_plan *plan = plan_of(d);
    const tanner_graph *graph = graph_of(d);
    uint64_t *bits = ll_memory(d, plan->decisions);
    uint64_t passing = LL_FOR_ISA(d->worker->host->isa, decide_columns)(
        ll_memory(d, plan->posteriors), graph->n_columns, d->plan->intake.precision, bits);
    if (plan->hardware.words.llr_bits) { /* a word of 0 has a sign bit like any other */
        passing = ((uint64_t)1 << d->plan->intake.n_lanes) - 1;
    }
    for (size_t check = 0; check < graph->n_checks && passing; check++) {
        passing &= ~parity_of(bits, graph->columns + graph->starts[check],
                              graph->columns + graph->starts[check + 1]);
    }
    return passing;
}

/* No stage reads these, but they show a person where the decoder is stuck. Columns and checks that
 * only a later transmission brings into play are 0. */
static void put_word_and_syndrome(const ll_decoding *d) {
    const ldpc_plan *plan = plan_of(d);
    const tanner_graph *graph = graph_of(d);
    const ll_buffer *const *outputs = d->work->outputs + plan->word_output;
    uint64_t *bits =
        memset(ll_memory(d, plan->decisions), 0, plan->largest->n_columns * sizeof *bits);
    uint64_t *syndrome = ll_memory(d, plan->syndrome);
    (void)LL_FOR_ISA(d->worker->host->isa, decide_columns)(
        ll_memory(d, plan->posteriors), graph->n_columns, d->plan->intake.precision, bits);
    for (size_t check = 0; check < plan->largest->n_checks; check++) {
        syndrome[check] = check < graph->n_checks
                              ? parity_of(bits, graph->columns + graph->starts[check],
                                          graph->columns + graph->starts[check + 1])
                              : 0;
    }
    for (size_t i = 0; i < 2; i++) {
        if (outputs[i]->data) {
            ll_put_active_lanes(d, i ? syndrome : bits, outputs[i]->count, outputs[i]);
        }
    }
}

static uint64_t iterate(const ll_decoding *d, ll_iteration iteration) {
    const ldpc_plan *plan = plan_of(d);
    const tanner_graph *graph = graph_of(d);
    ll_row *posteriors = ll_memory(d, plan->posteriors);
    ll_row *last = ll_memory(d, plan->last_posteriors);
    if (last) {
        memcpy(last, posteriors, graph->n_columns * sizeof(ll_row));
        memcpy(posteriors, d->group.channel, graph->n_columns * sizeof(ll_row));
    }
    const ll_sweep sweep = {.size = sizeof sweep,
                            .n_checks = graph->n_checks,
                            .starts = graph->starts,
                            .columns = graph->columns,
                            .before = last ? last : posteriors,
                            .after = posteriors,
                            .messages = ll_memory(d, plan->messages),
                            .is_first = iteration.number == 1 && !ll_has_resumed(d),
                            .limit = message_limit(graph, d->plan->intake.precision),
                            .scratch = ll_memory(d, plan->rule_scratch)};
    plan->rule->sweeps[d->plan->intake.precision](plan->rule, &sweep);
    if (plan->hardware.words.llr_bits) {
        finish_words(d, &plan->hardware, graph, &sweep);
    }
    if (plan->word_output && (d->work->outputs[plan->word_output]->data ||
                              d->work->outputs[plan->word_output + 1]->data)) {
        put_word_and_syndrome(d);
    }
    return d->plan->form.stops_itself && !iteration.is_last ? lanes_with_code_words(d) : 0;
}

static const ll_row *llrs_of(const ll_decoding *d, ll_quantity quantity) {
    (void)quantity; /* there is only one */
    return ll_memory(d, plan_of(d)->posteriors);
}

static void add_messages(const ll_decoding *d, ll_row *sums) {
    const tanner_graph *graph = graph_of(d);
    d->plan->intake.kernels->add(sums, graph->columns, sums, graph->columns,
                                 ll_memory(d, plan_of(d)->messages), plan_of(d)->edges,
                                 graph->n_edges);
}

/* The checks' messages stay, and join the new LLRs of the channel. */
static void resume(const ll_decoding *d) {
    const ldpc_plan *plan = plan_of(d);
    ll_row *posteriors = ll_memory(d, plan->posteriors);
    start(d);
    if (d->plan->intake.precision == LL_INT8 && !ll_memory(d, plan->last_posteriors)) {
        LL_FOR_ISA(d->worker->host->isa, add_what_fits)
        (posteriors, graph_of(d)->columns, ll_memory(d, plan->messages), graph_of(d)->n_edges);
    } else {
        add_messages(d, posteriors);
    }
}

static ll_row *extrinsics_of(const ll_decoding *d) {
    ll_row *extrinsics = ll_memory(d, plan_of(d)->extrinsics);
    add_messages(d, memset(extrinsics, 0, graph_of(d)->n_columns * sizeof(ll_row)));
    return extrinsics;
}

static const ll_schedule schedule = {.start = start,
                                     .iterate = iterate,
                                     .llrs = llrs_of,
                                     .extrinsics = extrinsics_of,
                                     .resume = resume};

/* ---- The plan ---- */

/* Fills in the columns that each version sends. One that is never sent gets those of the first. */
static bool grow_graphs(ll_config *config, ldpc_plan *plan,
                        const ll_parity_check_versions *versions, ll_code_bits *bits) {
    uint8_t *choices = config->host->allocate(config, config->n_transmissions, sizeof *choices);
    size_t n_graphs = 0;
    for (size_t i = 0; choices && i < config->n_transmissions; i++) {
        const int rv = config->redundancy_versions[i];
        if (!bits->versions[rv]) {
            tanner_graph *graph = &plan->graphs[n_graphs++];
            if (!grow_tanner_graph(config, versions->code, versions->sent[rv], plan->largest,
                                   graph)) {
                return false;
            }
            plan->largest = graph;
            bits->versions[rv] = graph->sent;
        }
        choices[i] = (uint8_t)(n_graphs - 1);
    }
    for (size_t rv = 0; rv < LL_N_REDUNDANCY_VERSIONS; rv++) {
        bits->versions[rv] = bits->versions[rv] ? bits->versions[rv] : plan->graphs[0].sent;
    }
    plan->graph_of_transmission = choices;
    return plan->largest != NULL;
}

static bool plan_graphs(ll_config *config, ldpc_plan *plan, const ll_parity_check *code,
                        ll_code_bits *bits) {
    const ll_parity_check_versions *versions =
        config->host->find(config, LL_PARITY_CHECK_VERSIONS_ID);
    if (versions && versions->code == code) {
        return grow_graphs(config, plan, versions, bits);
    }
    plan->largest = plan->graphs;
    return make_tanner_graph(config, code, plan->graphs);
}

static bool plan_intake(ll_config *config, ldpc_plan *plan, const ll_parity_check *code) {
    ll_code_bits bits = {.n_sent = code->coded->length};
    if (!plan_graphs(config, plan, code, &bits)) {
        return false;
    }
    bits.count = plan->largest->n_columns;
    bits.sent = plan->graphs[0].sent;
    /* Messages that are cut much below the channel's LLRs would cause an error floor. */
    const bool needs_float =
        message_limit(plan->largest, LL_INT16) < ll_soft_format_of(LL_INT16).channel_limit / 2;
    /* A channel of bits may give infinite LLRs. In integers, a scale or an offset wears them down.
     */
    const bool has_samples = config->host->find(config, LL_MEDIUM_ID) != NULL;
    return ll_plan_intake(config, &plan->base.intake, bits,
                          needs_float ? LL_FLOAT : plan->rule->narrowest,
                          needs_float || !has_samples ? LL_FLOAT : plan->rule->automatic);
}

static bool stops_at_code_words(const ll_value *rules) {
    bool is_named = false;
    for (size_t i = 0; i < rules->n_items; i++) {
        is_named |= strcmp(rules->items[i]->text, "syndrome") == 0;
    }
    return is_named;
}

static void plan_memory(ll_config *config, ldpc_plan *plan) {
    const tanner_graph *graph = plan->largest;
    if (strcmp(ll_member(config->parameters, "schedule")->text, "flooding") == 0) {
        plan->last_posteriors = ll_reserve(config, graph->n_columns, sizeof(ll_row));
    }
    plan->decisions = ll_reserve(config, graph->n_columns, sizeof(uint64_t));
    plan->rule_scratch =
        ll_reserve(config, graph->largest_check_degree * plan->rule->rows_per_edge, sizeof(ll_row));
    plan->posteriors = ll_reserve_carried(config, &plan->base, LL_CARRIED_ROWS, graph->n_columns);
    plan->messages = ll_reserve_carried(config, &plan->base, LL_CARRIED_ROWS, graph->n_edges);
    if (plan->base.gives_extrinsics) {
        plan->edges = ll_spaced_rows(config, graph->n_edges, 0, 1, 1);
        plan->extrinsics = ll_reserve(config, graph->n_columns, sizeof(ll_row));
    }
}

static void offer_word_and_syndrome(ll_config *config, ldpc_plan *plan) {
    const tanner_graph *graph = plan->largest;
    plan->word_output = (size_t)1 + plan->base.knows_sent + plan->base.gives_extrinsics;
    plan->syndrome = ll_reserve(config, graph->n_checks, sizeof(uint64_t));
    config->host->output(config, LL_PORT_WORD, LL_BITS, graph->n_columns, 0)->flags = LL_OPTIONAL;
    config->host->output(config, LL_PORT_SYNDROME, LL_BITS, graph->n_checks, 0)->flags =
        LL_OPTIONAL;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_parity_check *code = config->partner;
    ldpc_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    plan->rule = choose_check_node(config, &plan->hardware);
    if (!plan->rule || !plan_intake(config, plan, code) ||
        !finish_hardware(config, plan->largest, &plan->hardware)) {
        return LL_BAD_INPUT;
    }
    const ll_decoder_form form = {.schedule = &schedule,
                                  .data = code->data,
                                  .n_rows = plan->largest->n_columns,
                                  .data_rows = plan->largest->data_columns,
                                  .n_watched = code->data->length,
                                  .watched = plan->largest->data_columns,
                                  .quantities = 1U << LL_POSTERIOR_2,
                                  .is_systematic = true,
                                  .stops_itself =
                                      stops_at_code_words(ll_member(config->parameters, "stop"))};
    if (!ll_plan_iterations(config, &plan->base, form)) {
        return LL_BAD_INPUT;
    }
    plan_memory(config, plan);
    if (!config->request && plan->largest->n_checks) {
        offer_word_and_syndrome(config, plan);
    }
    return ll_finish_plan(config, &plan->base);
}

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "ldpc",
                                     .summary = "Belief propagation on a parity-check matrix",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC | LL_GIVES_EXTRINSIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .undoes = LL_PARITY_CHECK_ID,
                                     .configure = configure,
                                     .absorb = ll_absorb_llrs,
                                     .digest = ll_decode_tile};

LL_MODULE(&decoder);
