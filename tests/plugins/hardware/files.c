/* The words of any plugin, and the files that "replay" and "vectors" make of them. */
#include "core/support/files.h"
#include "plugins/hardware/words.h"

#include <linkloom/sdk/trace.h>

/* ---- A stranger's stage, which takes one frame at a time. It records -frame, and then 1 more.
 * ---- */

typedef struct counter_plan {
    const ll_tracer *tracer;
    ll_trace trace;
} counter_plan;

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "bits", .preset = "8", .help = "Of its words."), NULL};

static bool has_found_tracer;

static ll_status configure(ll_config *config) {
    counter_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan || !config->host->input(config, LL_PORT_DATA, LL_LLRS, LL_PEEK, 0)) {
        return LL_BAD_INPUT;
    }
    plan->tracer = config->host->find(config, LL_TRACER_ID);
    plan->trace = (ll_trace){.size = sizeof(ll_trace),
                             .name = "count",
                             .kind = LL_TRACE_RESULT,
                             .bits = (int)ll_member(config->parameters, "bits")->integer,
                             .length = 1};
    has_found_tracer = plan->tracer != NULL;
    config->plan = plan;
    return LL_OK;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const counter_plan *plan = worker->plan;
    for (int32_t i = 0; plan->tracer && i < 2; i++) {
        int32_t *word = plan->tracer->record(plan->tracer, worker, &plan->trace, work->first_frame);
        if (word) {
            *word = i - (int32_t)work->first_frame;
        }
    }
    return LL_OK;
}

static const char *link_with_counters(const char *counters) {
    static const ll_component counter = {.size = sizeof(ll_component),
                                         .kind = "counter",
                                         .type = "plain",
                                         .summary = "Records numbers",
                                         .version = "1",
                                         .role = LL_ROLE_RECEIVE,
                                         .flags = LL_DEFAULT_OF_KIND,
                                         .parameters = parameters,
                                         .configure = configure,
                                         .process = process};
    add_component(&counter);
    return word_link(3, 64, 8,
                     text_of("encoder: {type: convolutional, feedforward: [7, 5]}, modulator: "
                             "bpsk, channel: awgn, %s, decoder: viterbi]",
                             counters));
}

START_TEST(any_plugin_records_words_in_a_replay_and_none_in_a_run) {
    const char *yaml = link_with_counters("counter: {}, counter: {bits: 32}");
    (void)run_link(yaml);
    ck_assert(!has_found_tracer);
    const ll_replay *frame = replay_of(yaml, 70);
    ck_assert_uint_eq(words_of(frame, "counter_count")->n_records, 2);
    assert_record_is(frame, "counter_count", 0, &(int){-70}, 1);
    assert_record_is(frame, "counter_count_2", 1, &(int){-69}, 1);

    ll_vectors *vectors = vectors_of(yaml, 62);
    for (int number = 62; number < 67; number++) {
        const ll_replay *next = next_frame(vectors);
        ck_assert_uint_eq(next->frame, number);
        ck_assert_uint_eq(words_of(next, "counter_count")->n_records, 1);
        assert_record_is(next, "counter_count", 0, &(int){1 - number}, 1);
    }
    ll_vectors_close(vectors);
}
END_TEST

START_TEST(a_word_that_does_not_fit_is_the_fault_of_its_plugin) {
    ll_error error = {0};
    const char *yaml = link_with_counters(_i ? "counter: {bits: 33}" : "counter: {bits: 7}");
    const ll_replay_request request = {.size = sizeof request, .frame = 65, .db = NAN};
    const ll_pipeline *pipeline = kept(ll_pipeline_read_text(yaml, NULL, &error));
    ck_assert_ptr_null(ll_replay_run(test_context(), pipeline, &request, &error));
    ck_assert_int_eq(error.status, LL_FAILED);
    assert_contains(error.cause, _i ? "has a faulty trace" : "has -65 among the words");
}
END_TEST

START_TEST(hex_is_twos_complement_at_the_word_length) {
    static const int32_t values[] = {-1, 5, -16};
    static const struct {
        int bits;
        const char *text;
    } cases[] = {
        {5, "1f\n05\n10\n"}, {9, "1ff\n005\n1f0\n"}, {32, "ffffffff\n00000005\nfffffff0\n"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        char text[64] = "";
        FILE *file = fmemopen(text, sizeof text, "w");
        ll_hex_write(file, &(ll_words){.bits = cases[i].bits,
                                       .length = 3,
                                       .width = 1,
                                       .n_records = 1,
                                       .records = (const int32_t *[]){values}});
        ck_assert_int_eq(fclose(file), 0);
        ck_assert_str_eq(text, cases[i].text);
    }
}
END_TEST

/* ---- The commands ---- */

static const char pipeline[] =
    "name: \"two\\nlines\"\nebn0_db: [0, 1]\nchain: [source: {bits: 40}, encoder: {type: turbo, "
    "standard: lte}, modulator: bpsk, channel: awgn, demodulator: {quantize: {bits: 6, fraction: "
    "2}}, decoder: {metric_bits: 7, stop: hda}]";

START_TEST(the_files_of_both_commands_hold_the_same_frame_in_the_formats_that_they_state) {
    write_file("p.yaml", pipeline);
    write_file(
        "check.py",
        "import re, numpy as np\n"
        "def words(folder, name, signed=True):\n"
        "    text = open(f'{folder}/formats.vh').read()\n"
        "    assert all(re.match(r'//|localparam|$', line) for line in text.splitlines())\n"
        "    bits, length, records = (int(re.search(f' {name.upper()}_{key} = (.*);', text)[1])\n"
        "                             for key in ['BITS', 'WORDS', 'RECORDS'])\n"
        "    x = np.array([int(line, 16) for line in open(f'{folder}/{name}.hex')])\n"
        "    return (x - signed * (x >> bits - 1 << bits)).reshape(records, length)\n"
        "llrs = np.load('frame-65/04-demodulator-data.npy')\n"
        "assert words('vectors', 'input').shape == (5, 132)\n"
        "assert (words('vectors', 'input')[3] == 4 * llrs).all() and llrs.min() < 0\n"
        "for name, port in [('sent', '00-source'), ('coded', '01-encoder'),\n"
        "                   ('expected', '05-decoder')]:\n"
        "    assert (words('vectors', name, False)[3] == "
        "np.load(f'frame-65/{port}-data.npy')).all()\n"
        "alpha = np.load('frame-65/decoder_alpha_2.npy')\n"
        "n = words('vectors', 'decoder_iterations', False)[3, 0]\n"
        "assert alpha.dtype == np.int32 and alpha.shape == (n, 40, 8) and n < 8\n"
        "assert (words('frame-65', 'decoder_alpha_2', False) == alpha.reshape(n, -1)).all()\n"
        "last = np.load('frame-65/decoder_posterior.npy')[-1]\n"
        "assert (words('vectors', 'decoder_posterior')[3] == last).all()\n"
        "qpp = [(3 * k + 10 * k * k) % 40 for k in range(40)]\n"
        "assert words('vectors', 'decoder_interleaver', False).tolist() == [qpp]\n");
    const outcome run = run_command_line(
        "linkloom vectors p.yaml --ebn0-db 1 && linkloom vectors p.yaml --ebn0-db 1 --frame 62 "
        "--frames 5 && linkloom replay p.yaml --ebn0-db 1 --frame 65 && /usr/bin/python3 check.py");
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.out, "frames 0 to 9 at Eb/N0 1 dB");
    assert_contains(run.out, "frames 62 to 66 at Eb/N0 1 dB");
}
END_TEST

START_TEST(each_block_of_a_transport_block_has_words_of_its_own) {
    const ll_replay *frame = replay_of(
        word_link(3, 1, 6190,
                  "encoder: {type: lte-transport, length: 13000}, modulator: {type: psk, order: "
                  "4}, channel: awgn, demodulator: {quantize: {bits: 6, fraction: 2}}, decoder: "
                  "{siso: max-log-map, metric_bits: 8, iterations: 1}]"),
        0);
    const ll_words *first = words_of(frame, "decoder_block0_posterior");
    const ll_words *second = words_of(frame, "decoder_block1_posterior");
    ck_assert_uint_ge(first->length + second->length, 6190 + 3 * 24);
    ck_assert_int_ne(memcmp(first->records[0], second->records[0], 3000 * sizeof(int32_t)), 0);
    /* The first block starts with fillers. */
    ck_assert_int_eq(words_of(frame, "decoder_block0_channel_1")->records[0][0], 31);
}
END_TEST

START_TEST(vectors_that_would_mislead_are_refused_or_come_with_a_warning) {
    static const char *const cases[][2] = {
        {"--frames 0", "--frames cannot be \"0\""},
        {"--frames 3-7", "--frame names the first"},
        {"--frame x", "vectors needs --frame N"},
        {"--frame 999999999999999 --frames 2", "no run has a frame after"},
        {"--set decoder.output=llrs", "no bits to expect"},
        {"--set 'harq={transmissions: 2}'", "in a loop"},
        {"--set 'decoder={type: turbo}' --set 'demodulator={type: bpsk}'", "a fixed word length"},
        {"--out p.yaml", "cannot create the file"}};
    write_file("p.yaml", pipeline);
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const outcome run =
            run_command_line(text_of("linkloom vectors p.yaml --ebn0-db 1 %s", cases[i][0]));
        ck_assert_msg(run.status == 2, "%s: %s", cases[i][0], run.err);
        assert_contains(run.err, cases[i][1]);
    }
    const outcome run =
        run_command_line("linkloom vectors p.yaml --ebn0-db 1 --set 'decoder={type: turbo}'");
    ck_assert_int_eq(run.status, 0);
    assert_contains(run.err, "states its arithmetic");
}
END_TEST

START_TEST(the_hex_files_of_another_decoder_go_and_those_of_the_user_stay) {
    write_file("p.yaml", pipeline);
    write_file("vectors/decoder_mine.hex", "0\n");
    const outcome run = run_command_line(
        "linkloom vectors p.yaml --ebn0-db 1 >log && test -e vectors/decoder_posterior.hex && "
        "linkloom vectors p.yaml --ebn0-db 1 --set 'decoder={type: turbo}' >log && ls vectors/d*");
    ck_assert_str_eq(run.out, "vectors/decoder_mine.hex\n");
}
END_TEST

SUITE(word_files) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, any_plugin_records_words_in_a_replay_and_none_in_a_run);
    tcase_add_loop_test(quick, a_word_that_does_not_fit_is_the_fault_of_its_plugin, 0, 2);
    tcase_add_test(quick, hex_is_twos_complement_at_the_word_length);
    tcase_add_test(quick,
                   the_files_of_both_commands_hold_the_same_frame_in_the_formats_that_they_state);
    tcase_add_test(quick, each_block_of_a_transport_block_has_words_of_its_own);
    tcase_add_test(quick, the_hex_files_of_another_decoder_go_and_those_of_the_user_stay);
    tcase_add_test(quick, vectors_that_would_mislead_are_refused_or_come_with_a_warning);
}
