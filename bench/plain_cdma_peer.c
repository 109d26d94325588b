/* Times the tests' plain loop over chips on the link of cdma.yaml. */
#include "../tests/plugins/links/plain_cdma.h"
#include "plain_peer.h"

static const int n_bits = 1024;
static const double ebn0_db = 10;

static int send_frame(uint64_t *random_state) {
    return plain_cdma_frame(n_bits, ebn0_db, random_state);
}

int main(int argc, char **argv) {
    return time_frames(argc, argv, n_bits, send_frame);
}
