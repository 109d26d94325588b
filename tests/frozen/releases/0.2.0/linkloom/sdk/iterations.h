/* An optional port of iterative decoders, for sinks that watch them converge. */
#ifndef LINKLOOM_SDK_ITERATIONS_H
#define LINKLOOM_SDK_ITERATIONS_H

/* Bits on the axis "iteration": 1 where the decoder's output would be wrong after so many. A frame
 * that stops early keeps its last errors. */
#define LL_PORT_ITERATION_ERRORS "iteration_errors"

#endif
