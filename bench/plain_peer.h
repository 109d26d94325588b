/* Times a plain loop, and prints the columns of linkloom's CSV that the benchmark reads. */
#ifndef LL_BENCH_PLAIN_PEER_H
#define LL_BENCH_PLAIN_PEER_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static inline double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* The body of `main`. `send_frame` gives the bit errors of a frame of `n_bits`. */
static inline int time_frames(int argc, char **argv, int n_bits,
                              int (*send_frame)(uint64_t *random_state)) {
    const double seconds = argc == 3 ? strtod(argv[1], NULL) : 0;
    if (!(seconds > 0)) {
        fprintf(stderr, "usage: %s SECONDS SEED\n", argv[0]);
        return 2;
    }
    uint64_t random_state = strtoull(argv[2], NULL, 10);
    long n_frames = 0;
    long n_lost = 0;
    const double start = now();
    for (; now() - start < seconds; n_frames++) {
        n_lost += send_frame(&random_state) > 0;
    }
    printf("frames,frame_errors,mbps\n%ld,%ld,%g\n", n_frames, n_lost,
           (double)n_frames * n_bits / (now() - start) / 1e6);
    return 0;
}

#endif
