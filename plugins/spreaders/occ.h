/* What the spreader of complete complementary codes tells its despreader. */
#ifndef LL_SPREADERS_OCC_H
#define LL_SPREADERS_OCC_H

#include "spreaders/reception.h"
#include "spreaders/signatures.h"

#define OCC_ID "linkloom.occ/1"

enum {
    MAX_FLOCK = 16,
    MAX_ELEMENT_LENGTH = MAX_FLOCK * MAX_FLOCK
};

typedef struct occ_plan {
    transmission sent;
    size_t length, flock; /* flock: the element codes of one code, one to a carrier */
    size_t n_codes;       /* of each user; user u has those from u * n_codes on */
    size_t n_starts;      /* chips on which symbols start */
    /* Each code on carrier 0, scaled so that a flock has unit energy. On carrier c, chip i is that
     * times walsh_chip(c, i). */
    float chips[MAX_FLOCK][MAX_ELEMENT_LENGTH];
    size_t history_at; /* in the state: a ring of the symbols of the last `length` starts */
} occ_plan;

/* For the symbols that start on one chip: [code][user][symbol_width]. */
static inline size_t slices_per_start(const occ_plan *plan) {
    return plan->n_codes * plan->sent.n_users * plan->sent.symbol_width;
}

/* Of one user. A start that has wrapped round below 0 has none. */
static inline size_t symbols_starting_at(const occ_plan *plan, size_t start) {
    if (start >= plan->n_starts) {
        return 0;
    }
    return start + 1 < plan->n_starts ? plan->n_codes
                                      : plan->sent.n_symbols - start * plan->n_codes;
}

/* Mean interference in a despread symbol, for each unit of its cause. */
typedef struct occ_leaks {
    float of_other_users; /* for each unit of the weights' power */
    float of_echoes;      /* for each unit of a path's power that meets another path's weight */
    float of_neighbours;  /* for each unit of the variance of the chips' weighted gains */
    float of_each_user[MAX_FLOCK]; /* the terms of of_other_users */
    float of_whole_symbols; /* the part of of_echoes that lines up with another symbol's code */
} occ_leaks;

occ_leaks occ_leaks_of(const occ_plan *sender, const reception *receiver, size_t user);
ll_leak_measure measure_occ_leaks;

extern const ll_component occ_despreader;

#endif
