#include "core/support/files.h"
#include "core/support/toys.h"

static ll_status offer_both(ll_config *config) {
    config->host->offer(config, "toy.air", "");
    config->host->offer(config, "toy.code", "");
    return LL_OK;
}

static ll_status do_nothing(ll_worker *worker __attribute__((unused)),
                            const ll_work *work __attribute__((unused))) {
    return LL_OK;
}

#define IDLE(kind, type, role, ...)                                                                \
    TOY(kind, type, role, .configure = offer_both, .process = do_nothing, __VA_ARGS__)

static const ll_component idlers[] = {
    IDLE("wrap", "w", LL_ROLE_TRANSMIT, .receivers = LL_NAMES("unwrap: w"), .offers = "toy.code"),
    IDLE("unwrap", "w", LL_ROLE_RECEIVE, .undoes = "toy.code"),
    IDLE("channel", "air", LL_ROLE_CHANNEL, .receivers = LL_NAMES("guess: late", "join: j"),
         .offers = "toy.air"),
    IDLE("channel", "calm", LL_ROLE_CHANNEL, .offers = "toy.air"),
    IDLE("guess", "early", LL_ROLE_RECEIVE, .undoes = "toy.air", .follows = LL_NAMES("channel")),
    IDLE("guess", "late", LL_ROLE_RECEIVE, .undoes = "toy.air", .follows = LL_NAMES("unwrap"),
         .flags = LL_DEFAULT_OF_KIND),
    IDLE("guess", "last", LL_ROLE_RECEIVE, .undoes = "toy.air", .follows = LL_NAMES("join")),
    IDLE("join", "j", LL_ROLE_RECEIVE, .undoes = "toy.air", .follows = LL_NAMES("unwrap", "guess")),
    IDLE("look", "l", LL_ROLE_RECEIVE, .flags = LL_DEFAULT_OF_KIND)};

static void add_idlers(void) {
    for (size_t i = 0; i < LL_COUNT(idlers); i++) {
        add_component(&idlers[i]);
    }
}

static const char *link_of(const char *stages, const char *overrides) {
    return text_of("ebn0_db: 1\nchain: [source: {bits: 8}, modulator: bpsk, %s]\n"
                   "compare: {only: {%s}}",
                   stages, overrides);
}

static void assert_order(const char *stages, const char *overrides, const char *order) {
    assert_contains(chain_text(wired_variant(link_of(stages, overrides), 0)),
                    text_of("%s, demodulator bpsk, sink", order));
}

START_TEST(implied_stages_follow_the_kinds_that_the_chain_has) {
    assert_order("wrap: w, channel: air", "", "air, unwrap w, guess late, join j");
    assert_order("channel: air", "", "air, guess late, join j");
    assert_order("wrap: w, channel: calm", "", "calm, unwrap w");
}
END_TEST

START_TEST(followers_may_be_written_in_any_order) {
    for (int is_early = 0; is_early < 2; is_early++) {
        const char *const stages[] = {is_early ? "guess: early" : "guess: late", "join: j",
                                      "unwrap: w"};
        for (size_t i = 0; i < 6; i++) {
            const size_t step = 1 + i / 3;
            assert_order(text_of("wrap: w, channel: air, %s, %s, %s", stages[i % 3],
                                 stages[(i + step) % 3], stages[(i + 2 * step) % 3]),
                         "",
                         is_early ? "air, guess early, unwrap w, join j"
                                  : "air, unwrap w, guess late, join j");
        }
    }
    assert_order("channel: air, demodulator: bpsk, join: j", "", "air, guess late, join j");
}
END_TEST

START_TEST(a_stage_that_is_swapped_in_takes_its_own_place) {
    assert_order("wrap: w, channel: air", "guess: early", "air, guess early, unwrap w, join j");
    assert_order("wrap: w, channel: air, guess: early", "guess.type: late",
                 "air, unwrap w, guess late, join j");
    assert_order("wrap: none, channel: air, join: j", "wrap: w",
                 "air, unwrap w, guess late, join j");
}
END_TEST

START_TEST(a_receiver_that_nobody_names_takes_the_default_of_its_kind) {
    assert_order("wrap: w, channel: calm, guess: {}", "", "calm, unwrap w, guess late");
    assert_refused(link_of("channel: awgn, guess: {}", ""), "nothing to undo");
}
END_TEST

START_TEST(a_stage_without_a_partner_stays_beside_its_written_neighbour) {
    assert_order("wrap: w, channel: air, look: l", "", "air, look l, unwrap w, guess late, join j");
    assert_order("wrap: w, channel: air, unwrap: w, look: l", "",
                 "air, unwrap w, look l, guess late, join j");
    assert_order("wrap: w, channel: air, look: l, join: j", "",
                 "air, unwrap w, guess late, look l, join j");
}
END_TEST

START_TEST(stages_that_follow_one_another_are_refused) {
    assert_refused(link_of("channel: air, guess: last", ""),
                   "both the join \"j\" and the guess \"last\"");
}
END_TEST

SUITE(order) {
    tcase_add_checked_fixture(quick, add_idlers, NULL);
    tcase_add_test(quick, implied_stages_follow_the_kinds_that_the_chain_has);
    tcase_add_test(quick, followers_may_be_written_in_any_order);
    tcase_add_test(quick, a_stage_that_is_swapped_in_takes_its_own_place);
    tcase_add_test(quick, a_receiver_that_nobody_names_takes_the_default_of_its_kind);
    tcase_add_test(quick, a_stage_without_a_partner_stays_beside_its_written_neighbour);
    tcase_add_test(quick, stages_that_follow_one_another_are_refused);
}
