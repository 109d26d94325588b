#include "analyses/information.h"

static double weighed_log(double count, double total) {
    return count > 0 ? count * log2(2 * count / total) : 0;
}

double information_in(const int64_t *histogram) {
    double n_all = (double)histogram[BINS_A_SIDE];
    double sum = 0;
    for (size_t steps = 1; steps <= BINS_A_SIDE; steps++) {
        const double right = (double)histogram[BINS_A_SIDE + steps];
        const double wrong = (double)histogram[BINS_A_SIDE - steps];
        sum += weighed_log(right, right + wrong) + weighed_log(wrong, right + wrong);
        n_all += right + wrong;
    }
    return sum / n_all;
}

double information_at_face_value(const int64_t *histogram) {
    double n_all = 0;
    double lost = 0;
    for (size_t bin = 0; bin < N_BINS; bin++) {
        const double root = ((double)bin - BINS_A_SIDE) / 10;
        lost += (double)histogram[bin] * log1p(exp(-root * fabs(root))) / M_LN2;
        n_all += (double)histogram[bin];
    }
    return 1 - lost / n_all;
}

double gaussian_information(double deviation) {
    enum {
        STEPS_A_SIDE = 500
    };
    const double step = 10.0 / STEPS_A_SIDE;
    double lost = 0;
    for (int i = -STEPS_A_SIDE; i <= STEPS_A_SIDE; i++) {
        const double z = i * step;
        lost += exp(-z * z / 2) * log1p(exp(-deviation * (deviation / 2 + z)));
    }
    return 1 - lost * step / sqrt(2 * M_PI) / M_LN2;
}

double deviation_for_information(double information) {
    double low = 0;
    double high = 16;
    for (int step = 0; step < 40; step++) {
        const double middle = (low + high) / 2;
        *(gaussian_information(middle) < information ? &low : &high) = middle;
    }
    return low;
}
