/* The file of "frozen: file", after a byte that gives the size of the code. */
#include "fuzz/fuzz.h"
#include "host/wiring/wiring.h"

#include <linkloom/sdk/frozen.h>

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    const size_t n_positions = (size_t)2 << data[0] % 4U;
    uint32_t copies[16];
    for (size_t i = 0; i < n_positions; i++) {
        copies[i] = i > 0 || data[0] < 128; /* the first bit may be punctured */
    }
    const ll_frozen_request request = {.size = sizeof request,
                                       .n_positions = n_positions,
                                       .n_unfrozen = (data[0] / 4U & (n_positions - 1)) + 1,
                                       .copies = copies};
    ll_error error = {0};
    ll_experiment *experiment = ll_experiment_new(fuzz_context(), "", &error);
    experiment->reading.path = write_scratch_file("frozen.txt", data + 1, size - 1);
    const ll_frozen *frozen = ll_nest_alone(experiment, "frozen", "{type: file, path: frozen.txt}",
                                            LL_FROZEN_ID, &request);
    if (frozen) {
        size_t n_usable = 0;
        for (size_t i = 0; i < n_positions; i++) {
            n_usable += isfinite(frozen->reliabilities[i]) != 0;
        }
        REQUIRE(n_usable == n_positions || n_usable == request.n_unfrozen);
    } else {
        require_refusal(&error);
        REQUIRE(strstr(error.cause, "frozen.txt"));
    }
    ll_experiment_free(experiment);
    return 0;
}
