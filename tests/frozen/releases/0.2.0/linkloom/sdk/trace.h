/* How a stage that works in fixed point shows its integers. "linkloom replay" and "linkloom
 * vectors" write them to files, for a designer of hardware to compare with.
 *
 * Those commands offer an ll_tracer, which the host's `find` gives to any stage or nested
 * component. In a run it gives NULL, so tracing costs no time or memory there. */
#ifndef LINKLOOM_SDK_TRACE_H
#define LINKLOOM_SDK_TRACE_H

#include <linkloom/plugin.h>

#define LL_TRACER_ID "linkloom.tracer/1"

/* "replay" keeps every record of its frame. This says what "vectors" keeps. */
typedef enum ll_trace_kind {
    LL_TRACE_DETAIL, /* nothing: these are the steps on the way, such as an iteration's messages */
    LL_TRACE_RESULT, /* the last record of each frame */
    LL_TRACE_TABLE,  /* the last record of the first frame, since all frames have the same */
} ll_trace_kind;

/* An array of words that a stage records, once for a frame or again and again. It and its texts
 * must last as long as the plan. */
typedef struct ll_trace {
    size_t size;
    const char *name;    /* for the files: letters, digits and _ */
    const char *meaning; /* and order, in a line: "the messages of the checks, by edge" */
    ll_trace_kind kind;
    int bits;         /* the word length: 1 to 32, or to 31 if it is unsigned */
    int fraction;     /* a word stands for its value times 2^-fraction */
    bool is_unsigned; /* else two's complement */
    size_t length;    /* a record is [length][width] words */
    size_t width;     /* 0 counts as 1 */
} ll_trace;

typedef struct ll_tracer {
    size_t size;
    bool keeps_details; /* if not, a stage need set no memory aside for an LL_TRACE_DETAIL */
    /* During a call that was given the worker. It gives zeroed room for the frame's next record,
     * to be filled in before it is called again, or NULL if that record is not wanted. A word that
     * does not fit its length makes the command fail. */
    int32_t *(*record)(const struct ll_tracer *tracer, const ll_worker *worker,
                       const ll_trace *trace, uint64_t frame);
} ll_tracer;

#endif
