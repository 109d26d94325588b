/* A quick digest, to tell whether two runs gave the same bytes. */
#include "conformance/conformance.h"

uint64_t ll_mix(uint64_t place, uint64_t value) {
    uint64_t x = (value + place * UINT64_C(0x9E3779B97F4A7C15)) * UINT64_C(0xBF58476D1CE4E5B9);
    x ^= x >> 29;
    return x * UINT64_C(0x94D049BB133111EB) ^ x >> 17;
}

/* A module's variables have the sanitizer's own gaps between them. */
__attribute__((no_sanitize_address)) uint64_t ll_digest(const void *memory, size_t bytes) {
    uint64_t digest = 0;
    for (size_t i = 0; i < bytes; i++) {
        digest += ll_mix(i + 1, ((const unsigned char *)memory)[i]);
    }
    return digest;
}
