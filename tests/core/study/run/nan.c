#include "core/support/saved.h"
#include "core/support/toys.h"

typedef struct spoiler {
    size_t frame, width;
    bool raises_flag_only;
} spoiler;

static ll_status configure(ll_config *config) {
    const ll_port *in =
        config->host->input(config, LL_PORT_DATA, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, 0, 1);
    spoiler *plan = config->host->allocate(config, 1, sizeof *plan);
    *plan = (spoiler){count_of(config, "frame"), ll_port_width(in), count_of(config, "harmless")};
    config->plan = plan;
    config->host->output(config, LL_PORT_DATA, in->type, in->length, 1);
    return LL_OK;
}

/* Writes a constant, which raises no flag by itself, at position 37 of one frame. */
static ll_status spoil(ll_worker *worker, const ll_work *work) {
    const spoiler *plan = worker->plan;
    const ll_buffer *out = work->outputs[0];
    const size_t row = plan->width * LL_LANES;
    float *values = memcpy(out->data, work->inputs[0]->data, out->count * row * sizeof(float));
    volatile float zero = 0;
    if (plan->raises_flag_only) {
        zero = zero / zero;
    } else if (plan->frame - work->first_frame < LL_LANES && 37 - out->first < out->count) {
        values[(37 - out->first) * row + plan->frame % LL_LANES] = NAN;
    }
    return LL_OK;
}

static const ll_component spoiling =
    TOY("channel", "toy-nan", LL_ROLE_CHANNEL, .layout = LL_LAYOUT_LANES, .configure = configure,
        .process = spoil,
        .parameters = LL_TABLE(TOY_PARAMETER("frame", .preset = "0"),
                               TOY_PARAMETER("harmless", .preset = "0")));

static const char *spoilt(const char *transmitter, const char *parameters, const char *receiver) {
    return text_of(
        "ebn0_db: 9\nuntil: {min_frames: 200, max_frames: 200}\nchain: [source: {bits: 1200}, %s, "
        "channel: awgn, channel: {type: toy-nan, %s}%s]",
        transmitter, parameters, receiver);
}

#define TURBO "encoder: {type: turbo, standard: umts}, modulator: bpsk"
#define DECODER(how) ", decoder: {iterations: 1, " how "}"

/* The frame is in a batch that is not searched unless the CPU has noticed. */
START_TEST(one_nan_in_a_run_names_its_stage_frame_and_position_on_every_isa) {
    static const char *const links[][2] = {
        {"modulator: bpsk", ""},
        {"modulator: {type: qam, order: 16}", ""},
        {"modulator: {type: psk, order: 8}", ""},
        {TURBO, DECODER("siso: max-log-map, precision: int8")},
        {TURBO, DECODER("siso: max-log-map, precision: float")},
        {"encoder: {type: convolutional, feedforward: [5, 7]}, modulator: bpsk", ""}};
    add_component(&spoiling);
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        const ll_results *results = NULL;
        ll_error error = {0};
        ck_assert_int_eq(try_to_run(spoilt(links[_i][0], "frame: 195", links[_i][1]), NULL,
                                    (ll_run_options){0}, &results, &error),
                         LL_FAILED);
        ck_assert_str_eq(error.cause, "the channel \"toy-nan\" gave NaN: on its port \"data\", at "
                                      "position 37 of frame 195 at 9 dB");
        ck_assert_uint_eq(ll_results_at(results, 0)->frames, 192);
    }
}
END_TEST

START_TEST(what_was_counted_before_a_nan_is_saved_and_the_frame_can_be_replayed) {
    add_component(&spoiling);
    const char *yaml = spoilt("modulator: bpsk", "frame: 70", "");
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_int_eq(try_to_run(yaml, "saved", (ll_run_options){0}, &results, &error), LL_FAILED);
    ck_assert_uint_eq(most_frames_in("saved"), 64);
    ll_pipeline *pipeline = ll_pipeline_read_text(yaml, NULL, &error);
    const ll_replay_request request = {.size = sizeof request, .frame = 70, .db = 9};
    ll_replay *replay = ll_replay_run(test_context(), pipeline, &request, &error);
    ck_assert_msg(replay, "%s", error.cause);
    const ll_replayed_port *last = replay->ports[replay->n_ports - 1];
    ck_assert(isnan(((const float *)last->values)[37]) &&
              !isnan(((const float *)last->values)[36]));
    ll_replay_free(replay);
    ll_pipeline_free(pipeline);
}
END_TEST

START_TEST(a_nan_that_stays_inside_a_stage_or_outside_the_frames_is_no_fault) {
    add_component(&spoiling);
    assert_same_results(run_link(spoilt("modulator: bpsk", "harmless: 1", "")),
                        run_link(spoilt("modulator: bpsk", "frame: 200", "")));
}
END_TEST

SUITE(nan) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(quick, one_nan_in_a_run_names_its_stage_frame_and_position_on_every_isa, 0,
                        6);
    tcase_add_test(quick, what_was_counted_before_a_nan_is_saved_and_the_frame_can_be_replayed);
    tcase_add_test(quick, a_nan_that_stays_inside_a_stage_or_outside_the_frames_is_no_fault);
}
