/* Every plugin gets its random numbers from the host. So a thread can hand a chain draws of its own
 * choosing, and no plugin need know. */
#ifndef LL_STEERING_H
#define LL_STEERING_H

#include <linkloom/plugin.h>

/* A plugin's call of draw_lanes or draw_frame. */
typedef struct ll_draw_request {
    const ll_host *host;
    ll_stream stream;
    ll_draw draw;
    bool is_of_tile;
    uint64_t frame; /* the first, of a tile */
    size_t first, count;
    void *values;
} ll_draw_request;

typedef struct ll_steering {
    void (*draw)(struct ll_steering *steering, ll_draw_request request);
} ll_steering;

/* For the calling thread, until it is called with NULL. */
void ll_steer(ll_steering *steering);
/* Gives the numbers that the request would get without steering. */
void ll_draw_unsteered(ll_draw_request request);

/* The host's services. */
void ll_serve_lanes(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t first_frame,
                    size_t first, size_t count, void *values);
void ll_serve_frame(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t frame,
                    size_t first, size_t count, void *values);

#endif
