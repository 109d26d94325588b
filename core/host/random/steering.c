#include "host/random/steering.h"

#include "host/random/random.h"

/* It belongs to the thread and not to the worker, because a plugin may have kept the host that its
 * `configure` was given. */
static _Thread_local ll_steering *current;

void ll_steer(ll_steering *steering) {
    current = steering;
}

void ll_draw_unsteered(ll_draw_request request) {
    (request.is_of_tile ? ll_draw_lanes : ll_draw_frame)(request.host, request.stream, request.draw,
                                                         request.frame, request.first,
                                                         request.count, request.values);
}

void ll_serve_lanes(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t first_frame,
                    size_t first, size_t count, void *values) {
    if (current) {
        current->draw(current, (ll_draw_request){host, stream, draw, true, first_frame, first,
                                                 count, values});
    } else {
        ll_draw_lanes(host, stream, draw, first_frame, first, count, values);
    }
}

void ll_serve_frame(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t frame,
                    size_t first, size_t count, void *values) {
    if (current) {
        current->draw(current,
                      (ll_draw_request){host, stream, draw, false, frame, first, count, values});
    } else {
        ll_draw_frame(host, stream, draw, frame, first, count, values);
    }
}
