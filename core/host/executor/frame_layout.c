/* Lets a stage in the frame layout sit in a chain of lanes, by copying a few frames at a time. */
#include "host/executor/executor.h"

typedef struct copied_port {
    ll_buffer frame;
    const ll_buffer *lanes;
    bool is_bits;
    size_t n_values, frame_bytes;
    char *copies; /* NULL if the port is absent */
} copied_port;

static copied_port copied(const ll_slot *slot, const ll_buffer *lanes, char **room) {
    copied_port port = {.frame = {.size = sizeof(ll_buffer)}, .lanes = lanes};
    if (lanes->data) {
        const ll_port *shape = &slot->signal->port;
        port.frame.count = shape->length;
        port.is_bits = shape->type == LL_BITS;
        port.n_values = shape->length * ll_port_width(shape);
        port.frame_bytes = ll_frame_bytes(shape);
        port.copies = *room;
        *room += port.frame_bytes * LL_FRAMES_PER_COPY;
    }
    return port;
}

static void copy_from_lanes(const copied_port *port, size_t first_frame) {
    const size_t first_lane = first_frame % LL_LANES;
    const void *tile = ll_tile_of(port->lanes, first_frame / LL_LANES);
    for (size_t i = 0; i < port->n_values; i++) {
        for (size_t f = 0; f < LL_FRAMES_PER_COPY; f++) {
            void *frame = port->copies + f * port->frame_bytes;
            if (port->is_bits) {
                ((uint8_t *)frame)[i] = ((const uint64_t *)tile)[i] >> (first_lane + f) & 1;
            } else {
                ((float *)frame)[i] = ((const float *)tile)[i * LL_LANES + first_lane + f];
            }
        }
    }
}

/* `frames` has a bit for each of the copies that is to go back. */
static void copy_to_lanes(const copied_port *port, size_t first_frame, uint64_t frames) {
    const size_t first_lane = first_frame % LL_LANES;
    void *tile = ll_tile_of(port->lanes, first_frame / LL_LANES);
    for (size_t i = 0; i < port->n_values; i++) {
        uint64_t bits = 0;
        for (uint64_t rest = frames; rest; rest &= rest - 1) {
            const size_t f = (size_t)__builtin_ctzll(rest);
            const void *frame = port->copies + f * port->frame_bytes;
            if (port->is_bits) {
                bits |= (uint64_t)(((const uint8_t *)frame)[i] != 0) << f;
            } else {
                ((float *)tile)[i * LL_LANES + first_lane + f] = ((const float *)frame)[i];
            }
        }
        if (port->is_bits) {
            uint64_t *lanes = (uint64_t *)tile + i;
            *lanes = (*lanes & ~(frames << first_lane)) | bits << first_lane;
        }
    }
}

static ll_status process_frame(ll_call *call, copied_port *ports, size_t frame) {
    const ll_instance *instance = call->node->instance;
    const ll_buffer *buffers[2 * LL_MAX_PORTS] = {0};
    int64_t *statistics[LL_MAX_PORTS] = {0};
    for (size_t i = 0; i < instance->n_inputs + instance->n_outputs; i++) {
        if (ports[i].copies) {
            ports[i].frame.data =
                ports[i].copies + frame % LL_FRAMES_PER_COPY * ports[i].frame_bytes;
        }
        buffers[i] = &ports[i].frame;
    }
    for (size_t i = 0; i < instance->n_counters; i++) {
        statistics[i] = call->statistics[i] + frame * instance->counters[i].width;
    }
    const ll_work work = {.size = sizeof(ll_work),
                          .first_frame = call->work.first_frame + frame,
                          .n_frames = 1,
                          .first_tile = frame / LL_LANES,
                          .inputs = buffers,
                          .outputs = buffers + instance->n_inputs,
                          .statistics = statistics,
                          .entries =
                              (char *)call->work.entries + frame * instance->config.entry_bytes,
                          .pass = call->work.pass,
                          .transmission = call->work.transmission};
    return instance->component->process(&call->hosted.worker, &work);
}

ll_status ll_process_by_frame(const ll_executor *executor, ll_call *call) {
    char *copies = executor->frame_copies;
    const ll_node_plan *node = call->node;
    const size_t n_inputs = node->instance->n_inputs;
    const size_t n_ports = n_inputs + node->instance->n_outputs;
    copied_port ports[2 * LL_MAX_PORTS] = {0};
    for (size_t i = 0; i < n_ports; i++) {
        ports[i] = i < n_inputs ? copied(node->inputs[i], &call->inputs[i], &copies)
                                : copied(&node->outputs[i - n_inputs], &call->outputs[i - n_inputs],
                                         &copies);
    }
    for (size_t first = 0; first < call->work.n_frames; first += LL_FRAMES_PER_COPY) {
        const size_t n_frames = ll_smaller(call->work.n_frames - first, LL_FRAMES_PER_COPY);
        const uint64_t live =
            ~(call->work.done >> first % LL_LANES) & (((uint64_t)1 << n_frames) - 1);
        for (size_t i = 0; live && i < n_inputs; i++) {
            if (ports[i].copies) {
                copy_from_lanes(&ports[i], first);
            }
        }
        for (uint64_t rest = live; rest; rest &= rest - 1) {
            const ll_status status =
                process_frame(call, ports, first + (size_t)__builtin_ctzll(rest));
            if (status != LL_OK || ll_is_abandoned(executor)) {
                return status;
            }
        }
        for (size_t i = n_inputs; live && i < n_ports; i++) {
            if (ports[i].copies) {
                copy_to_lanes(&ports[i], first, live);
            }
        }
    }
    return LL_OK;
}
