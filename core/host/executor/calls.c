/* What every call of a stage needs: its point, a clock, and words for its failure. */
#include "host/executor/executor.h"
#include "host/random/random.h"

#include <math.h>
#include <time.h>

double ll_now_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

bool ll_blame_stage(const ll_instance *instance, const ll_hosted_worker *hosted, ll_error *error) {
    const ll_error reason = *hosted->error;
    return ll_fail(error, instance->stage->place, "the %s \"%s\" failed: %s\n%s",
                   instance->component->kind, instance->component->type,
                   hosted->gave_reason ? reason.cause : "it gave no reason",
                   hosted->gave_reason ? reason.hint : "");
}

bool ll_check_status(ll_executor *executor, const ll_call *call, ll_status status) {
    return status == LL_OK || ll_blame_stage(call->node->instance, &call->hosted, &executor->error);
}

void ll_label_point(ll_worker *worker, const ll_instance *instance, double db) {
    worker->point_label = isnan(db) ? (uint64_t)INT64_MAX : (uint64_t)llround(db * 1e6);
    worker->stream = ll_stream_derive(instance->config.stream, worker->point_label);
}

bool ll_bring_to_point(ll_executor *executor, ll_call *call, size_t transmission) {
    const ll_node_plan *node = call->node;
    ll_worker *worker = &call->hosted.worker;
    ll_label_point(worker, node->instance, executor->draws_db ? *executor->draws_db : executor->db);
    call->transmission = transmission;
    if (transmission) {
        worker->point_label = ll_stream_derive((ll_stream){worker->point_label}, transmission).key;
        worker->stream = ll_stream_derive(node->instance->config.stream, worker->point_label);
    }
    if (!node->functions->set_point) {
        return true;
    }
    const ll_point point = ll_point_at(&node->energy, executor->db);
    return ll_check_status(executor, call, node->functions->set_point(worker, &point));
}
