/* One step of the shift register: moves it on by `n_fed` words, and adds the taps of each bit that
 * is fed back. */
static void LL_ISA_NAME(step_register)(const cyclic_code *code, const uint64_t *feedback,
                                       size_t n_fed, uint64_t *shift_register) {
    const size_t vector_words = sizeof(vu64) / sizeof(uint64_t);
    const size_t n_words = code->n_tapped_words;
    for (size_t first = 0; first < n_words; first += VECTORS_AT_ONCE * vector_words) {
        vu64 sums[VECTORS_AT_ONCE] = {{0}};
        for (size_t bit = 0; bit < n_fed; bit++) {
            const vu64 *taps = (const vu64 *)(code->taps + bit * n_words + first);
            LL_UNROLL_FULLY
            for (size_t i = 0; i < VECTORS_AT_ONCE; i++) {
                sums[i] ^= taps[i] & feedback[bit];
            }
        }
        LL_UNROLL_FULLY
        for (size_t i = 0; i < VECTORS_AT_ONCE; i++) {
            uint64_t *words = shift_register + first + i * vector_words;
            vu64 shifted;
            memcpy(&shifted, words + n_fed, sizeof shifted);
            *(vu64 *)words = shifted ^ sums[i];
        }
    }
}
