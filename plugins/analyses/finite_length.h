/* The frame error rate of the best code of a given size, with antipodal signals over AWGN. */
#ifndef LL_FINITE_LENGTH_H
#define LL_FINITE_LENGTH_H

/* With fewer data bits or check bits, the saddlepoint approximations are too rough. */
enum {
    LEAST_DATA_BITS = 8,
    LEAST_CHECK_BITS = 8
};

typedef struct code_size {
    double n, k; /* bits sent, and data bits */
} code_size;

/* `snr` is the energy of one bit as sent, over N0. */
double normal_approximation(code_size code, double snr);
double meta_converse(code_size code, double snr);
double random_coding_union(code_size code, double snr);

#endif
