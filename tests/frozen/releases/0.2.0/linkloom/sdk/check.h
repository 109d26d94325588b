/* What an error-detecting code offers to later stages, such as a stop rule. */
#ifndef LINKLOOM_SDK_CHECK_H
#define LINKLOOM_SDK_CHECK_H

#include <linkloom/plugin.h>

#define LL_CHECK_ID "linkloom.check/1"

/* In a loop, the decoder of a check gives this optional port: one bit, 1 if the check holds. */
#define LL_PORT_CHECK_HOLDS "check_holds"

typedef struct ll_check {
    size_t size;
    const ll_port *port; /* the output that it checks, as the host gave it */
    /* Takes port->length bits in lanes, and gives the lanes in which the check holds. */
    uint64_t (*holds)(const struct ll_check *check, const uint64_t *bits);
} ll_check;

#endif
