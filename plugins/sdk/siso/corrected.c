/* In integers, max* variants differ only by a table, so one set of kernels serves them all. */
#include <linkloom/sdk/siso/names.h>

#define LL_CORRECTED
#define LL_KERNELS <linkloom/sdk/siso/integer_kernel.h>
#include <linkloom/sdk/each_isa.h>

static void fill_table(ll_correction *correction, ll_correction_function *at,
                       ll_precision precision, size_t steps_per_entry) {
    const float unit = ll_soft_format_of(precision).steps_per_unit;
    for (size_t i = 1; i < LL_CORRECTION_ENTRIES; i++) {
        const size_t first = (LL_CORRECTION_ENTRIES - 1 - i) * steps_per_entry;
        float sum = 0;
        for (size_t d = first; d < first + steps_per_entry; d++) {
            sum += at((float)d / unit, correction->parameters);
        }
        const float steps = roundf(sum / (float)steps_per_entry * unit);
        correction->tables[precision][i] = (uint8_t)fminf(fmaxf(steps, 0), UINT8_MAX);
    }
}

void ll_add_integer_kernels(ll_map_siso *siso, ll_isa isa, ll_correction_function *at) {
    (*LL_FOR_ISA(isa, ll_list_integer_kernels))(siso);
    fill_table(&siso->correction, at, LL_INT8, 1);
    fill_table(&siso->correction, at, LL_INT16, (size_t)1 << LL_INT16_TABLE_SHIFT);
}
