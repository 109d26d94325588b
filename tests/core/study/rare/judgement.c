/* What is concluded from the sums, on sums that are made up. */
#include "core/study/rare/support.h"
#include "study/estimates/estimates.h"

typedef struct made_up {
    double fer, climb_db;
    uint64_t foot_frames;
    double share_cut_short;
    bool has_newcomer;
    double hardier_by;
} made_up;

/* 20 populations of 10 equal families each. */
static ll_judgement judge(made_up m) {
    ll_rare_totals *totals = test_memory(1, sizeof *totals);
    ll_rare_totals_open(
        totals,
        wire_link("ebn0_db: 9\nchain: [source: {bits: 1}, modulator: bpsk, channel: awgn]"));
    const ll_family_sums sums = {m.fer, m.fer * m.fer / 10, m.fer * m.fer, m.fer / 10};
    ll_point_outcome usual = {.sums = {.n_populations = 1,
                                       .frames = 1,
                                       .start_frames = m.foot_frames / 20,
                                       .climb_db = m.climb_db,
                                       .fer = sums,
                                       .ber = sums,
                                       .settling = {0.1 * m.fer, (0.1 + m.hardier_by) * m.fer,
                                                    pow(m.hardier_by * m.fer, 2)},
                                       .cut_short = m.share_cut_short * m.fer},
                              .n_specimens = 1};
    for (uint64_t population = 0; population < 20; population++) {
        ll_point_outcome its = usual;
        if (m.has_newcomer && population == 7) {
            its.sums.fer =
                (ll_family_sums){3 * m.fer, 0.9 * m.fer * m.fer, 9 * m.fer * m.fer, 0.3 * m.fer};
            its.specimens[0].weight = 1;
        }
        ll_add_population(totals, 0, population, &its);
    }
    return ll_judge(totals, 0, 0);
}

/* Q(6) is 1e-9, half of this FER. 2.5 dB lower such a word has Q(4.5) = 3.4e-6, and 3 frames of it
 * take 880,000. */
START_TEST(
    a_floor_that_the_foot_could_have_missed_is_a_doubt_and_is_searched_for_if_that_is_cheap) {
    const ll_judgement enough =
        judge((made_up){.fer = 2e-9, .climb_db = 2.5, .foot_frames = 900000});
    const ll_judgement half = judge((made_up){.fer = 2e-9, .climb_db = 2.5, .foot_frames = 440000});
    const ll_judgement far = judge((made_up){.fer = 2e-9, .climb_db = 2.5, .foot_frames = 44000});
    ck_assert(enough.standing == LL_ESTIMATED && enough.fraction == 1);
    ck_assert_int_eq(half.standing, LL_DOUBTFUL);
    ck_assert_double_eq_tol(half.fraction, 0.5, 0.02);
    ck_assert(far.standing == LL_DOUBTFUL && far.fraction == 1);
    assert_contains(far.reason, "a floor may lie above it: a search for one would take 20 times");
}
END_TEST

START_TEST(a_newcomer_a_cut_excursion_and_an_unsettled_sample_are_doubts) {
    static const char *const words[] = {"new patterns still turn up",
                                        "only where there is less noise", "slow to reach"};
    const ll_judgement j =
        judge((made_up){1e-6, 9, 1000000, _i == 1 ? 0.2 : 0, _i == 0, _i == 2 ? 0.03 : 0});
    ck_assert_int_eq(j.standing, LL_DOUBTFUL);
    assert_contains(j.reason, words[_i]);
    ck_assert((j.fraction < 1) == (_i != 1)); /* more populations would not mend that one */
}
END_TEST

/* With equal weights it is the exact interval of a Poisson count: 81.36 to 121.63 for 100. */
START_TEST(the_interval_of_equal_families_is_that_of_a_count) {
    const ll_interval interval = ll_weighted_count_interval(100, 100, 1);
    ck_assert_double_eq_tol(interval.low, 81.36, 0.01);
    ck_assert_double_eq_tol(interval.high, 121.63, 0.01);
}
END_TEST

SUITE(rare_judgement) {
    tcase_add_test(
        quick,
        a_floor_that_the_foot_could_have_missed_is_a_doubt_and_is_searched_for_if_that_is_cheap);
    tcase_add_loop_test(quick, a_newcomer_a_cut_excursion_and_an_unsettled_sample_are_doubts, 0, 3);
    tcase_add_test(quick, the_interval_of_equal_families_is_that_of_a_count);
}
