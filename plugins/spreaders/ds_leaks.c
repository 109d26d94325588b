/* The mean square correlations between the users of direct-sequence CDMA, as sdk/signatures.h asks
 * for them. With C the aperiodic cross-correlation of two codes of N chips, a synchronous user at
 * the shift s gives C(s)^2 + C(s - N)^2, from two of its symbols.
 *
 * A uniform delay gives the sum over s of 4 C(s)^2 + 2 C(s) C(s + 1), over 6 N. Those sums follow
 * from the codes' autocorrelations (Pursley), which is N times cheaper for each pair of users. */
#include "spreaders/ds.h"

#include <math.h>

static double correlation(const ds_plan *plan, size_t own, size_t other, long shift) {
    const long length = (long)plan->length;
    const int8_t *a = plan->codes + own * plan->length;
    const int8_t *b = plan->codes + other * plan->length;
    int sum = 0;
    for (long i = shift < 0 ? -shift : 0; i < length && i + shift < length; i++) {
        sum += a[i] * b[i + shift];
    }
    return sum / (double)length;
}

static double leak_on_time(const ds_plan *plan, size_t own, size_t other, long gap) {
    const long length = (long)plan->length;
    if (!plan->codes) {
        return own == other && gap == 0 ? 1 : 1 / (double)length;
    }
    const long shift = gap - length * (long)floor((double)gap / (double)length);
    const double first = correlation(plan, own, other, shift);
    const double second = correlation(plan, own, other, shift - length);
    return first * first + second * second;
}

/* `autocorrelations` is [user][lag], with a 0 at the lag N. */
static double leak_when_late(const ds_plan *plan, const double *autocorrelations, size_t own,
                             size_t other) {
    const size_t length = plan->length;
    if (!plan->codes) {
        return 2 / (3 * (double)length);
    }
    const double *a = autocorrelations + own * (length + 1);
    const double *b = autocorrelations + other * (length + 1);
    double sum = 0;
    for (size_t lag = 0; lag < length; lag++) {
        sum += (lag ? 8 : 4) * a[lag] * b[lag] + 2 * (a[lag] * b[lag + 1] + a[lag + 1] * b[lag]);
    }
    return sum / (6 * (double)length);
}

bool measure_ds_leaks(const ll_signatures *signatures, ll_config *config, const ll_medium *medium,
                      size_t n_own, float *leaks) {
    const ds_plan *plan = plan_behind(signatures);
    const size_t n_paths = medium->n_paths;
    const size_t n_lags = plan->length + 1;
    double *autocorrelations =
        config->host->allocate(config, plan->n_users * n_lags, sizeof(double));
    if (!autocorrelations) {
        return false;
    }
    for (size_t user = 0; plan->is_asynchronous && plan->codes && user < plan->n_users; user++) {
        for (size_t lag = 0; lag < n_lags; lag++) {
            autocorrelations[user * n_lags + lag] = correlation(plan, user, user, (long)lag);
        }
    }
    for (size_t pair = 0; pair < n_own * plan->n_users; pair++) {
        const size_t own = pair / plan->n_users;
        const size_t other = pair % plan->n_users;
        const bool is_late = plan->is_asynchronous && own != other;
        const double if_late = is_late ? leak_when_late(plan, autocorrelations, own, other) : 0;
        for (size_t i = 0; i < n_paths * n_paths; i++) {
            const long gap = (long)medium->delays[i / n_paths] - (long)medium->delays[i % n_paths];
            *leaks++ = (float)(is_late ? if_late : leak_on_time(plan, own, other, gap));
        }
    }
    return true;
}
