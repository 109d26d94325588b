#include "core/support/files.h"
#include "core/support/toys.h"
#include "host/wiring/wiring.h"

#include <unistd.h>

static size_t n_configured, n_searches;

/* A sink that has nothing but costs. */
static ll_status configure_costly(ll_config *config) {
    n_configured++;
    n_searches += !config->host->postpone(config, (double)count_of(config, "steps"));
    config->state_bytes = count_of(config, "state_mib") << 20;
    return config->host->allocate(config, count_of(config, "plan_mib"), 1 << 20) ? LL_OK
                                                                                 : LL_BAD_INPUT;
}

static ll_status do_nothing(ll_worker *worker, const ll_work *work) {
    (void)worker, (void)work;
    return LL_OK;
}

static const ll_parameter *const costs[] = {TOY_PARAMETER("steps", .preset = "0"),
                                            TOY_PARAMETER("state_mib", .preset = "0"),
                                            TOY_PARAMETER("plan_mib", .preset = "0"), NULL};
static const ll_component costly = TOY("sink", "costly", LL_ROLE_SINK, .parameters = costs,
                                       .configure = configure_costly, .process = do_nothing);

static void use_machine_of(size_t mib) {
    add_component(&costly);
    test_context()->memory_bytes = mib << 20;
}

/* 'prefix1suffix, prefix2suffix, ...' */
static const char *numbered(const char *prefix, size_t count, const char *suffix) {
    char *text = test_memory(count, strlen(prefix) + strlen(suffix) + 16);
    for (size_t i = 1, length = 0; i <= count; i++) {
        length += (size_t)sprintf(text + length, "%s%zu%s, ", prefix, i, suffix);
    }
    return text;
}

static const char *link_with(const char *sink, size_t n_seeds) {
    return text_of(
        "ebn0_db: 0\nuntil: {max_frames: 1}\nsweep: {seed: [%s]}\n"
        "chain: [source: {bits: 8}, modulator: bpsk, channel: awgn, sink: {type: costly, %s}]",
        numbered("", n_seeds, ""), sink);
}

START_TEST(a_long_search_waits_until_all_is_known_to_fit) {
    use_machine_of(100);
    assert_refused(link_with("steps: 1e9, state_mib: 30", 4), "each thread needs at least");
    ck_assert_uint_eq(n_searches, 0);
    const ll_experiment *late = wire_link(link_with("steps: 1e9, state_mib: 30", 3));
    ck_assert_uint_eq(n_searches, 3);
    n_configured = 0;
    const ll_experiment *early = wire_link(link_with("steps: 1, state_mib: 30", 3));
    ck_assert_uint_eq(n_configured, 3);
    ck_assert_uint_eq(ll_experiment_describe(late)->bytes_per_thread,
                      ll_experiment_describe(early)->bytes_per_thread);
}
END_TEST

START_TEST(many_large_variants_are_refused_at_the_first_that_does_not_fit) {
    use_machine_of(100);
    assert_refused(link_with("plan_mib: 30", 1000), "allows this process, 100 MiB");
    ck_assert_uint_eq(n_configured, 4);
    test_context()->memory_bytes = SIZE_MAX;
    assert_refused(link_with("state_mib: 5000", 1000), "the limit is 16 GiB");
    ck_assert_uint_eq(n_configured, 8);
    assert_refused(link_with("plan_mib: 2049", 1), "the limit is 2 GiB");
}
END_TEST

START_TEST(more_threads_than_fit_in_memory_are_refused) {
    use_machine_of(50);
    const ll_experiment *experiment = wire_link(link_with("state_mib: 20", 1));
    ck_assert_uint_eq(ll_experiment_threads(experiment), 1);
    const ll_run_options options = {.size = sizeof options, .n_threads = 3};
    ll_results *results = NULL;
    ll_error error;
    ck_assert_int_eq(ll_run(experiment, &options, &results, &error), LL_BAD_INPUT);
    assert_contains(error.hint, "50 MiB: use at most 2");
    ll_results_free(results);
}
END_TEST

START_TEST(a_job_has_the_least_memory_of_its_control_groups) {
    ck_assert_uint_eq(ll_control_group_bytes("member", "groups"), SIZE_MAX);
    write_file("groups/job/step/memory.max", "max\n");
    write_file("groups/job/memory.max", "3000\n");
    write_file("groups/memory.max", "9000\n");
    write_file("member", "0::/job/step\n");
    ck_assert_uint_eq(ll_control_group_bytes("member", "groups"), 3000);
    write_file("groups/memory/old/memory.limit_in_bytes", "2000\n");
    write_file("member", "5:cpu:/job\n4:memory:/old\n");
    ck_assert_uint_eq(ll_control_group_bytes("member", "groups"), 2000);
}
END_TEST

START_TEST(each_limit_is_named_when_it_is_passed) {
    static const char chain[] = "chain: [source: {bits: 8}, encoder: none, interleaver: none, "
                                "modulator: bpsk, channel: awgn]";
    const char *seeds = text_of("sweep: {seed: [%s]}", numbered("", 102, ""));
    const char *const cases[][2] = {
        {text_of("name: [%s]", numbered("&a", 1025, " x")), "the limit is 1024"},
        {text_of("sweep: {seed: [%s]}", numbered("", 1025, "")), "the limit is 1024"},
        {text_of("compare: {a: {%s}}", numbered("k", 257, ": 1")), "the limit is 256"},
        {text_of("%s\nebn0_db: {from: 1, to: 100, step: 0.01}", seeds), "1000000 for all together"},
        {text_of("%s\nebn0_db: [%s]", seeds, numbered("", 2000, "e-2")), "written out"},
        {"sweep: {source.bits: [10000001]}", "from 1 to 10000000"},
        {"compare: {a: {source.bits: 1e7}}", "allows this process, 16 MiB"},
        {"compare: {a: {source: {type: file, path: large, bits: 8}}}", "the limit is 1 GiB"},
    };
    write_file("large", "");
    ck_assert_int_eq(truncate("large", (1 << 30) + 1), 0);
    use_machine_of(16);
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(text_of("%s\n%s", cases[i][0], chain), cases[i][1]);
    }
    test_context()->memory_bytes = SIZE_MAX;
    assert_refused(
        text_of("compare: {a: {source.bits: 1e6, encoder: {type: repetition, times: 34}, "
                "interleaver: random}}\n%s",
                chain),
        "the limit is 33554432");
}
END_TEST

START_TEST(a_job_has_the_least_cpu_quota_of_its_control_groups_rounded_up) {
    write_file("member", "0::/job/step\n");
    write_file("groups/job/step/cpu.max", "max 100000\n");
    ck_assert_uint_eq(ll_control_group_cpus("member", "groups"), SIZE_MAX);
    write_file("groups/job/cpu.max", "250000 100000\n");
    write_file("groups/cpu.max", "800000 100000\n");
    ck_assert_uint_eq(ll_control_group_cpus("member", "groups"), 3);
    write_file("member", "6:cpuset:/other\n5:cpuacct,cpu:/old\n");
    write_file("groups/cpu/cpu.cfs_quota_us", "-1\n");
    write_file("groups/cpu/cpu.cfs_period_us", "100000\n");
    ck_assert_uint_eq(ll_control_group_cpus("member", "groups"), SIZE_MAX);
    write_file("groups/cpu/old/cpu.cfs_quota_us", "100000\n");
    write_file("groups/cpu/old/cpu.cfs_period_us", "50000\n");
    ck_assert_uint_eq(ll_control_group_cpus("member", "groups"), 2);
}
END_TEST

SUITE(limits) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, a_long_search_waits_until_all_is_known_to_fit);
    tcase_add_test(quick, many_large_variants_are_refused_at_the_first_that_does_not_fit);
    tcase_add_test(quick, more_threads_than_fit_in_memory_are_refused);
    tcase_add_test(quick, a_job_has_the_least_memory_of_its_control_groups);
    tcase_add_test(quick, each_limit_is_named_when_it_is_passed);
    tcase_add_test(quick, a_job_has_the_least_cpu_quota_of_its_control_groups_rounded_up);
}
