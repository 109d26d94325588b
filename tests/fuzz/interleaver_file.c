/* The file of "interleaver: file", after a byte that gives the number of positions. */
#include "fuzz/fuzz.h"
#include "host/wiring/wiring.h"

#include <linkloom/sdk/permutation.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    ll_error error = {0};
    const ll_permutation_request request = {.size = sizeof request, .length = data[0] % 16U + 1};
    ll_experiment *experiment = ll_experiment_new(fuzz_context(), "", &error);
    experiment->reading.path = write_scratch_file("order.txt", data + 1, size - 1);
    if (!ll_nest_alone(experiment, "interleaver", "{type: file, path: order.txt}",
                       LL_PERMUTATION_ID, &request)) {
        require_refusal(&error);
        /* The reader must say where, and not leave a bad order to the check that follows it. */
        REQUIRE(strstr(error.cause, "order.txt"));
    }
    ll_experiment_free(experiment);
    return 0;
}
