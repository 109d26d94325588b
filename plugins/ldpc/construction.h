/* Two ways to place the ones of a matrix whose column degrees are given. Each takes the transpose,
 * with its `starts` set and its degrees falling, and fills in its `columns`. */
#ifndef LL_LDPC_CONSTRUCTION_H
#define LL_LDPC_CONSTRUCTION_H

#include "ldpc/matrix.h"

#include <linkloom/sdk/dice.h>

bool connect_at_random(ll_config *config, ll_dice *dice, sparse_matrix *by_column);
bool grow_edges(ll_config *config, ll_dice *dice, sparse_matrix *by_column);
/* About how many simple operations grow_edges takes. */
double effort_to_grow(const sparse_matrix *by_column);

#endif
