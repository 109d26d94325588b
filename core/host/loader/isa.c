#include "host/loader/loader.h"

static const char *const names[] = {[LL_ISA_C] = "c",
                                    [LL_ISA_SSE4] = "sse4",
                                    [LL_ISA_AVX2] = "avx2",
                                    [LL_ISA_AVX512] = "avx512",
                                    [LL_ISA_NEON] = "neon"};

static bool cpu_has(ll_isa isa) {
#ifdef __x86_64__
    switch (isa) {
    case LL_ISA_SSE4:
        return __builtin_cpu_supports("sse4.1");
    case LL_ISA_AVX2:
        return __builtin_cpu_supports("avx2");
    case LL_ISA_AVX512:
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
    case LL_ISA_C:
    case LL_ISA_NEON:
        break;
    }
#elif defined(__aarch64__)
    if (isa == LL_ISA_NEON) {
        return true;
    }
#endif
    return isa == LL_ISA_C;
}

/* An emulated set runs anywhere but slowly, so it is taken only when asked for. */
static bool is_emulated(ll_isa isa) {
#ifdef LL_EMULATE_AVX512
    return isa == LL_ISA_AVX512;
#else
    (void)isa;
    return false;
#endif
}

const char *ll_isa_name(ll_isa isa) {
    return names[isa];
}

bool ll_isa_choose(const char *name, ll_isa *isa, ll_error *error) {
    ll_arena arena = {0};
    const char *usable = "";
    bool found = false;
    for (size_t i = 0; i < LL_COUNT(names); i++) {
        const ll_isa candidate = (ll_isa)i;
        if (!cpu_has(candidate) && !is_emulated(candidate)) {
            continue;
        }
        usable = ll_join(&arena, usable, ", ", names[i]);
        if (name ? ll_same_name(name, names[i]) : !is_emulated(candidate)) {
            *isa = candidate;
            found = true;
        }
    }
    if (!found) {
        ll_refuse(error, (ll_place){"LINKLOOM_ISA", 0, 0},
                  "this machine has no instruction set \"%s\"\nit can run: %s", name, usable);
    }
    ll_arena_free(&arena);
    return found;
}
