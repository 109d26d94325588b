/* Every operation of the vector layer gives the bits of plain C, on random and extreme operands.
 * It needs no library but libc, so that it can be built for another CPU. An argument names an
 * instruction set that must be among those compared. */
#include <linkloom/plugin.h>

#include <stdlib.h>

enum {
    BLOCK_BYTES = 64, /* the widest vector */
    MAX_OPERATIONS = 64,
    N_ROUNDS = 2000,
};

typedef union block {
    uint8_t bytes[BLOCK_BYTES];
    uint16_t halves[BLOCK_BYTES / 2];
    uint64_t words[BLOCK_BYTES / 8];
    float reals[BLOCK_BYTES / 4];
} __attribute__((aligned(BLOCK_BYTES))) block;

typedef struct operands {
    block of_8[2], of_16[2], of_32[2]; /* any bits, with the extremes of lanes of that size */
    block moderate[2];                 /* floats from -87 to 87, with many halves */
    block positive[2];                 /* normal floats */
} operands;

typedef struct outcome {
    block blocks[MAX_OPERATIONS];
    const char *names[MAX_OPERATIONS];
    size_t count;
} outcome;

/* Names the block that was just filled, and gives the next. */
static block *keep(outcome *results, const char *name) {
    results->names[results->count++] = name;
    return &results->blocks[results->count];
}

#define LL_KERNELS "vector/primitives_kernel.h"
#include <linkloom/sdk/each_isa.h>

static uint32_t random_word(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(state >> 32);
}

/* Half of the lanes are extremes, so that every pair of those meets many times. */
static void fill_integers(block pair[2], size_t lane_bytes) {
    const uint32_t top = 1U << (8 * lane_bytes - 1);
    const uint32_t half = 1U << (4 * lane_bytes - 1); /* where packing saturates */
    const uint32_t extremes[] = {0,       1,          UINT32_MAX, top - 1,  top,
                                 top + 1, top / 2,    half,       half - 1, 0U - half,
                                 ~half,   0x7F800000, 0xFF800000 /* and the two infinities */};
    for (size_t at = 0; at < 2 * sizeof *pair; at += lane_bytes) {
        const uint32_t value = random_word() % 2
                                   ? extremes[random_word() % (sizeof extremes / sizeof *extremes)]
                                   : random_word();
        memcpy((char *)pair + at, &value, lane_bytes);
    }
}

static void fill(operands *in) {
    fill_integers(in->of_8, 1);
    fill_integers(in->of_16, 2);
    fill_integers(in->of_32, 4);
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < BLOCK_BYTES / sizeof(float); i++) {
            const float steps = random_word() % 4 ? 65536 : 2;
            in->moderate[side].reals[i] =
                (float)(random_word() % (uint32_t)(174 * steps)) / steps - 87;
            const int octaves = random_word() % 2 ? 8 : 250;
            in->positive[side].reals[i] =
                ldexpf(1 + (float)(random_word() >> 9) * 0x1p-23F,
                       (int)(random_word() % (uint32_t)octaves) - octaves / 2);
        }
    }
}

typedef struct instruction_set {
    const char *name;
    void (*operate)(const operands *in, outcome *results);
    bool runs_here;
} instruction_set;

static bool agrees_with_plain_c(const instruction_set *set) {
    size_t n_operations = 0;
    for (size_t round = 0; round < N_ROUNDS; round++) {
        operands in;
        outcome plain = {0};
        outcome found = {0};
        fill(&in);
        operate_c(&in, &plain);
        set->operate(&in, &found);
        for (n_operations = 0; n_operations < plain.count; n_operations++) {
            const uint8_t *bytes = found.blocks[n_operations].bytes;
            if (memcmp(plain.blocks[n_operations].bytes, bytes, BLOCK_BYTES) != 0) {
                printf("%s: %s differs from plain C in round %zu\n", set->name,
                       plain.names[n_operations], round);
                return false;
            }
        }
    }
    printf("%s: %zu operations give the bits of plain C\n", set->name, n_operations);
    return true;
}

int main(int n_arguments, char **arguments) {
    const instruction_set sets[] = {
#if LL_BUILDS(LL_WITH_AVX2)
        {"avx2", operate_avx2, __builtin_cpu_supports("avx2")},
#endif
#if LL_BUILDS(LL_WITH_SSE4)
        {"sse4", operate_sse4, __builtin_cpu_supports("sse4.1")},
#endif
#ifdef LL_EMULATE_AVX512
        {"avx512", operate_avx512, true},
#elif LL_BUILDS(LL_WITH_AVX512)
        {"avx512", operate_avx512, __builtin_cpu_supports("avx512bw")},
#endif
#if LL_BUILDS(LL_WITH_NEON)
        {"neon", operate_neon, true},
#endif
        {NULL, NULL, false}
    };
    const char *lacking = n_arguments > 1 ? arguments[1] : NULL;
    bool all_agree = true;
    for (const instruction_set *set = sets; set->name; set++) {
        if (set->runs_here) {
            all_agree = agrees_with_plain_c(set) && all_agree;
            lacking = lacking && strcmp(lacking, set->name) == 0 ? NULL : lacking;
        }
    }
    if (lacking) {
        printf("%s: it is not built in, or this CPU lacks it\n", lacking);
    }
    return all_agree && !lacking ? EXIT_SUCCESS : EXIT_FAILURE;
}
