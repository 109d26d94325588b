/* Channels that no shipped one is like, and estimates that must not be trusted. */
#include "core/study/rare/support.h"
#include "core/support/toys.h"

typedef enum habit {
    WINDOW,     /* loses a frame if its noise lies from 1 to 1.05 */
    LAST_BITS,  /* if its noise is over 1, and a word is a multiple of 4 */
    BY_NUMBER,  /* if its noise is over 1, and its number is even */
    EACH_POINT, /* if its noise is over a limit that is drawn for each point */
    NEVER,
    CLIFF, /* if its noise is over 1, and n0 over 0.5 */
} habit;

static habit its_habit;

static ll_status configure(ll_config *config) {
    (void)config->host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    config->host->output(config, LL_PORT_DATA, LL_BITS, 1, 0);
    config->state_bytes = sizeof(double);
    return LL_OK;
}

static ll_status set_point(ll_worker *worker, const ll_point *point) {
    *(double *)worker->state = sqrt(point->n0 / 2);
    return LL_OK;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const ll_host *host = worker->host;
    const double deviation = *(const double *)worker->state;
    float normal = 0;
    float limit = 1;
    uint32_t word = 0;
    host->draw_frame(host, worker->stream, LL_DRAW_NORMAL, work->first_frame, 0, 1, &normal);
    if (its_habit == LAST_BITS) {
        host->draw_frame(host, worker->stream, LL_DRAW_WORDS, work->first_frame, 0, 1, &word);
    } else if (its_habit == EACH_POINT) {
        host->draw_frame(host, worker->stream, LL_DRAW_UNIFORM, 0, 0, 1, &limit);
    }
    const double noise = deviation * (double)normal;
    const bool is_spared = (its_habit == WINDOW && noise > 1.05) || word % 4 != 0 ||
                           (its_habit == BY_NUMBER && work->first_frame % 2) ||
                           its_habit == NEVER || (its_habit == CLIFF && deviation < 0.5);
    *(uint8_t *)work->outputs[0]->data =
        *(const uint8_t *)work->inputs[0]->data ^ (noise > (double)limit && !is_spared);
    return LL_OK;
}

static const char *link_with(habit chosen, double db) {
    static const ll_component channel =
        TOY("channel", "toy", LL_ROLE_CHANNEL, .configure = configure, .set_point = set_point,
            .process = process);
    its_habit = chosen;
    add_component(&channel);
    return text_of("ebn0_db: %g\nchain: [source: {bits: 1}, channel: toy]\nrare: {relative_error: "
                   "0.5, max_frames: %g}",
                   db, chosen == CLIFF ? 1e5 : 1e7);
}

/* The window moves, so most frames lost at one level were not lost at the one before. */
START_TEST(frames_that_only_less_noise_loses_are_found) {
    const double distance = sqrt(2 * pow(10, 0.7));
    const ll_result *result = last_of(estimate_link(link_with(WINDOW, 7)));
    assert_estimate_is(result, q_function(distance) - q_function(1.05 * distance), 0);
}
END_TEST

START_TEST(the_last_bits_of_a_word_stay_fair) {
    const ll_result *result = last_of(estimate_link(link_with(LAST_BITS, 6)));
    assert_estimate_is(result, q_function(sqrt(2 * pow(10, 0.6))) / 4, 0);
}
END_TEST

START_TEST(a_chain_that_the_random_numbers_do_not_settle_is_refused) {
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_int_eq(try_to_estimate(link_with(_i ? EACH_POINT : BY_NUMBER, 20), NULL,
                                     (ll_run_options){0}, &results, &error),
                     LL_BAD_INPUT);
    assert_contains(error.cause, _i ? "once for each point" : "more than its random numbers");
}
END_TEST

static void assert_standing(const char *yaml, ll_standing standing, const char *words) {
    const ll_result *result = last_of(estimate_link(yaml));
    ck_assert_int_eq(result->estimate->standing, standing);
    assert_contains(result->estimate->reason, words);
    ck_assert(!isnan(result->fer.value) == (standing != LL_WITHHELD));
    ck_assert(!isnan(result->ber.high) == (standing != LL_WITHHELD));
}

START_TEST(a_chain_that_loses_nothing_gets_no_figure) {
    assert_standing(link_with(NEVER, 5), LL_WITHHELD, "no frame was lost");
}
END_TEST

START_TEST(a_point_that_no_lost_frame_reaches_gets_no_figure) {
    assert_standing(link_with(CLIFF, 5), LL_WITHHELD, "less than 1e-20");
}
END_TEST

START_TEST(estimates_with_a_known_weakness_say_so) {
    static const struct {
        const char *yaml;
        ll_standing standing;
        const char *words;
    } cases[] = {
        {"ebn0_db: 16\nrare: {max_frames: 1}\nchain: [source: {bits: 1}, modulator: bpsk, channel: "
         "awgn]",
         LL_WITHHELD, "independent families"},
        /* A uniform number sets the depth of these fades. */
        {"ebn0_db: 66\nchain: [source: {bits: 1}, modulator: bpsk, channel: rayleigh]" ROUGHLY,
         LL_DOUBTFUL, "uniform numbers"}};
    assert_standing(cases[_i].yaml, cases[_i].standing, cases[_i].words);
}
END_TEST

SUITE(rare_strangers) {
    tcase_add_loop_test(quick, a_chain_that_the_random_numbers_do_not_settle_is_refused, 0, 2);
    tcase_add_test(quick, a_chain_that_loses_nothing_gets_no_figure);
    tcase_add_test(long_runs, frames_that_only_less_noise_loses_are_found);
    tcase_add_test(long_runs, the_last_bits_of_a_word_stay_fair);
    tcase_add_test(long_runs, a_point_that_no_lost_frame_reaches_gets_no_figure);
    tcase_add_loop_test(long_runs, estimates_with_a_known_weakness_say_so, 0, 2);
}
