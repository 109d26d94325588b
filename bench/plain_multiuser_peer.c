/* Times the tests' plain version of pipelines/multiuser-loop.yaml. A first argument "map" has it
 * decode on probabilities, and not by log-MAP. */
#include "../tests/plugins/spreaders/plain_multiuser.h"
#include "plain_peer.h"

#include <string.h>

static const int n_passes = 8;
static const double ebn0_db = 4;
static bool in_logs;

static int send_frame(uint64_t *random_state) {
    int errors[PLAIN_USERS];
    plain_multiuser_frame(ebn0_db, n_passes, in_logs, random_state, errors);
    return errors[0];
}

int main(int argc, char **argv) {
    in_logs = argc < 2 || strcmp(argv[1], "map") != 0;
    return time_frames(argc - !in_logs, argv + !in_logs, PLAIN_BITS, send_frame);
}
