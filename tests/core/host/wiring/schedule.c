/* Random chains of one stage that is written in four ways must equal plain arithmetic. */
#include "core/support/toys.h"

enum {
    MODULUS = 251,
    N_FRAMES = 70
};

/* Each group of `in` positions, and a short last one, gives `out` positions. */
typedef struct mix_plan {
    size_t in, out;
    size_t in_length, in_width, out_width;
} mix_plan;

static float mixed(const mix_plan *plan, const float *group, size_t n_values, size_t stride,
                   size_t salt) {
    size_t total = salt;
    for (size_t i = 0; i < n_values && i < plan->in * plan->in_width; i++) {
        total += (i + 1) * (size_t)(group[i * stride] + 1);
    }
    return (float)(total % MODULUS);
}

static void mix(const mix_plan *plan, const float *in, size_t in_count, const ll_buffer *range,
                float *out, size_t stride, uint64_t frame) {
    for (size_t i = 0; i < range->count * plan->out_width; i++) {
        const size_t start = i / plan->out_width / plan->out * plan->in;
        out[i * stride] =
            mixed(plan, in + start * plan->in_width * stride, (in_count - start) * plan->in_width,
                  stride, frame + range->first * plan->out_width + i);
    }
}

static ll_status configure_mix(ll_config *config) {
    const ll_host *host = config->host;
    const char *way = config->parameters->text;
    const size_t in_strips = strcmp(way, "toy-whole") != 0;
    mix_plan *plan = host->allocate(config, 1, sizeof *plan);
    *plan = (mix_plan){.in = count_of(config, "in"), .out = count_of(config, "out")};
    const ll_port *in = host->input(config, LL_PORT_DATA, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES,
                                    LL_ANY_AXES, in_strips * plan->in);
    const size_t n_users = count_of(config, "users");
    ll_port *out =
        host->output(config, LL_PORT_DATA, n_users > 1 ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES,
                     (in->length + plan->in - 1) / plan->in * plan->out, in_strips * plan->out);
    out->axes[out->n_axes++] = (ll_axis){"user", n_users};
    out->axes[out->n_axes++] = (ll_axis){"carrier", count_of(config, "carriers")};
    plan->in_length = in->length;
    plan->in_width = ll_port_width(in);
    plan->out_width = ll_port_width(out);
    config->plan = plan;
    if (strcmp(way, "toy-absorb") == 0) {
        config->tile_state_bytes = in->length * plan->in_width * LL_LANES * sizeof(float);
    }
    return LL_OK;
}

static ll_status mix_frame(ll_worker *worker, const ll_work *work) {
    mix(worker->plan, work->inputs[0]->data, work->inputs[0]->count, work->outputs[0],
        work->outputs[0]->data, 1, work->first_frame);
    return LL_OK;
}

static float *absorbed(const ll_worker *worker, size_t tile, size_t position) {
    const mix_plan *plan = worker->plan;
    return (float *)worker->tile_state +
           (tile * plan->in_length + position) * plan->in_width * LL_LANES;
}

static ll_status absorb(ll_worker *worker, const ll_work *work) {
    const mix_plan *plan = worker->plan;
    const ll_buffer *in = work->inputs[0];
    memcpy(absorbed(worker, work->first_tile, in->first), in->data,
           in->count * plan->in_width * LL_LANES * sizeof(float));
    return LL_OK;
}

static ll_status mix_lanes(ll_worker *worker, const ll_work *work) {
    const mix_plan *plan = worker->plan;
    const ll_buffer *in = work->inputs[0];
    for (size_t frame = 0; frame < work->n_frames; frame++) {
        const size_t tile = frame / LL_LANES;
        const float *values = in->data ? ll_tile_of(in, tile) : absorbed(worker, tile, 0);
        mix(plan, values + frame % LL_LANES, in->data ? in->count : plan->in_length,
            work->outputs[0], (float *)ll_tile_of(work->outputs[0], tile) + frame % LL_LANES,
            LL_LANES, work->first_frame + frame);
    }
    return LL_OK;
}

/* Brings the chain back to the source's length. */
static ll_status configure_end(ll_config *config) {
    config->host->input(config, LL_PORT_DATA, UINT32_MAX, LL_ANY_AXES, 0);
    const ll_port *sent = config->host->input(config, LL_PORT_SENT, LL_BITS, 0, 0);
    config->host->output(config, LL_PORT_DATA, LL_REAL_SAMPLES, sent->length, 0);
    return LL_OK;
}

static ll_status end(ll_worker *worker, const ll_work *work) {
    (void)worker;
    memset(work->outputs[0]->data, 0, work->outputs[0]->count * sizeof(float));
    return LL_OK;
}

static const ll_parameter *const parameters[] = {
    TOY_PARAMETER("in", .preset = "1"), TOY_PARAMETER("out", .preset = "1"),
    TOY_PARAMETER("users", .preset = "1"), TOY_PARAMETER("carriers", .preset = "1"), NULL};

#define MIXER(type, ...)                                                                           \
    TOY("channel", type, LL_ROLE_CHANNEL, .parameters = parameters, .configure = configure_mix,    \
        __VA_ARGS__)

static const ll_component mixers[] = {
    MIXER("toy-strips", .layout = LL_LAYOUT_LANES, .process = mix_lanes),
    MIXER("toy-whole", .layout = LL_LAYOUT_LANES, .process = mix_lanes),
    MIXER("toy-absorb", .layout = LL_LAYOUT_LANES, .absorb = absorb, .process = mix_lanes),
    MIXER("toy-frame", .process = mix_frame),
    TOY("channel", "toy-end", LL_ROLE_CHANNEL, .configure = configure_end, .process = end)};

static void add_mixers(void) {
    for (size_t i = 0; i < LL_COUNT(mixers); i++) {
        add_component(&mixers[i]);
    }
}

typedef struct random_chain {
    const char *stages;
    size_t n_plans, length, width;
    mix_plan plans[4];
} random_chain;

static void extend(random_chain *chain) {
    const size_t n_users = 1 + random_below(3) / 2;
    const size_t n_carriers = 1 + random_below(2);
    const mix_plan plan = {1 + random_below(5), 1 + random_below(4), chain->length, chain->width,
                           n_users * n_users * n_carriers}; /* two users are complex */
    const char *way = mixers[random_below(2) ? 0 : random_below(4)].type;
    chain->stages = text_of("%s channel: {type: %s, in: %zu, out: %zu, users: %zu, carriers: %zu},",
                            chain->stages, way, plan.in, plan.out, n_users, n_carriers);
    chain->plans[chain->n_plans++] = plan;
    chain->length = (chain->length + plan.in - 1) / plan.in * plan.out;
    chain->width = plan.out_width;
}

static void assert_tap_holds(const char *name, const random_chain *chain, size_t frame) {
    const tapped_port *bits = tapped("bits");
    float *values = test_memory(bits->n_values, sizeof(float));
    for (size_t i = 0; i < bits->n_values; i++) {
        values[i] = 1 - 2 * bits->values[frame * bits->n_values + i];
    }
    for (const mix_plan *plan = chain->plans; plan < chain->plans + chain->n_plans; plan++) {
        const ll_buffer all = {.count = (plan->in_length + plan->in - 1) / plan->in * plan->out};
        float *next = test_memory(all.count * plan->out_width, sizeof(float));
        mix(plan, values, plan->in_length, &all, next, 1, frame);
        values = next;
    }
    const size_t n_values = chain->length * chain->width;
    ck_assert_uint_eq(tapped(name)->n_values, n_values);
    ck_assert_msg(memcmp((const void *)(tapped(name)->values + frame * n_values),
                         (const void *)values, n_values * sizeof(float)) == 0,
                  "frame %zu of %zu bits through%s", frame, bits->n_values, chain->stages);
}

static const char *variant_text(const char *name, const random_chain *chain) {
    return text_of("  %s: {chain: [source: {bits: %zu}, transmit-tap: {name: bits, frames: %d}, "
                   "modulator: bpsk, %s channel-tap: {name: %s, frames: %d}, channel: toy-end]}\n",
                   name, chain->plans[0].in_length, N_FRAMES, chain->stages, name, N_FRAMES);
}

/* Two variants fork after a common start, so one strip may have several readers. */
START_TEST(frames_lanes_strips_and_absorbing_agree_for_any_steps_and_axes) {
    seed_random((uint64_t)_i);
    for (size_t trial = 0; trial < 6; trial++) {
        random_chain a = {.stages = "", .length = 1 + random_below(150), .width = 1};
        for (size_t i = random_below(3); i > 0; i--) {
            extend(&a);
        }
        random_chain b = a;
        extend(&a);
        extend(&a);
        extend(&b);
        run_link(text_of("ebn0_db: 0\nuntil: {min_frames: %d, max_frames: %d}\ncompare:\n%s%s",
                         N_FRAMES, N_FRAMES, variant_text("a", &a), variant_text("b", &b)));
        for (size_t frame = 0; frame < N_FRAMES; frame += 23) {
            assert_tap_holds("a", &a, frame);
            assert_tap_holds("b", &b, frame);
        }
    }
}
END_TEST

static size_t bytes_to_spread(const char *way) {
    const char *yaml =
        text_of("ebn0_db: 0\nchain: [source: {bits: 1000}, modulator: bpsk, channel: "
                "{type: toy-strips, out: 63, users: 10}, channel: {type: %s, in: 63}]",
                way);
    return ll_experiment_describe(wire_link(yaml))->bytes_per_thread;
}

START_TEST(chips_that_pass_in_strips_are_never_held_whole) {
    const size_t whole_bytes = sizeof(float) * 1000 * 63 * 10 * 2 * LL_LANES;
    ck_assert_uint_gt(bytes_to_spread("toy-whole"), whole_bytes);
    ck_assert_uint_lt(bytes_to_spread("toy-strips"), whole_bytes / 500);
}
END_TEST

START_TEST(a_stage_without_axes_refuses_several_users) {
    assert_refused(
        "ebn0_db: 0\nchain: [source: {bits: 8}, modulator: bpsk, "
        "channel: {type: toy-strips, users: 3}]",
        "the demodulator \"bpsk\" takes one user, but the channel \"toy-strips\" gives 3");
    assert_refused("ebn0_db: 0\nchain: [source: {bits: 1e6}, modulator: bpsk, "
                   "channel: {type: toy-strips, carriers: 1e18}]",
                   "a port holds 1 to");
}
END_TEST

SUITE(schedule) {
    tcase_add_checked_fixture(quick, add_mixers, NULL);
    tcase_add_checked_fixture(long_runs, add_mixers, NULL);
    tcase_add_loop_test(quick, frames_lanes_strips_and_absorbing_agree_for_any_steps_and_axes, 0,
                        3);
    tcase_add_loop_test(long_runs, frames_lanes_strips_and_absorbing_agree_for_any_steps_and_axes,
                        3, 20);
    tcase_add_test(quick, chips_that_pass_in_strips_are_never_held_whole);
    tcase_add_test(quick, a_stage_without_axes_refuses_several_users);
}
