/* The energy budget, in units of one modulation symbol as the modulator sends it. */
#include "host/wiring/wiring.h"

#include <math.h>

/* What goes into an entry of a mapped stage, if each position that was split off counts as 1. */
static double energy_entering(const ll_instance *mapped, size_t entry, bool nominal) {
    const ll_instance *previous = mapped->previous;
    if (previous->first_mapped != mapped->first_mapped) {
        return (double)mapped->axis->lengths[entry];
    }
    return energy_entering(previous, entry, nominal) *
           ll_energy_factor(previous->parts[entry], nominal);
}

static double factor_of_parts(const ll_instance *owner, bool nominal) {
    double product = 1;
    double entering = 0;
    double leaving = 0;
    for (size_t i = 0; i < owner->n_parts; i++) {
        const double factor = ll_energy_factor(owner->parts[i], nominal);
        const double energy = owner->axis ? energy_entering(owner, i, nominal) : 1;
        product *= factor;
        entering += energy;
        leaving += energy * factor;
    }
    return owner->axis ? leaving / entering : product;
}

double ll_energy_factor(const ll_instance *instance, bool nominal) {
    const ll_config *config = &instance->config;
    if (nominal && config->nominal_energy_factor > 0) {
        return config->nominal_energy_factor;
    }
    if (config->energy_factor > 0) {
        return config->energy_factor;
    }
    if (instance->n_parts) {
        return factor_of_parts(instance, nominal);
    }
    const ll_signal *in = ll_data_input(instance);
    const ll_signal *out = ll_data_output(instance);
    if (instance->component->role == LL_ROLE_TRANSMIT && in && out && in->port.type == LL_BITS) {
        return (double)out->port.length / (double)in->port.length;
    }
    return 1;
}

void ll_settle_energy(ll_variant *variant) {
    ll_link *link = variant->link;
    const size_t n_bits = ll_data_output(variant->instances[0])->port.length;
    size_t n_bits_sent = n_bits;
    ll_energy energy = {
        .per_bit = 1, .per_symbol = 1, .points_are_esn0 = link->info.points_are_esn0};
    for (size_t i = 1; i < link->chain.n_stages; i++) {
        const ll_instance *instance = variant->instances[i];
        const ll_signal *in = ll_data_input(instance);
        const ll_signal *out = ll_data_output(instance);
        const ll_role role = instance->component->role;
        energy.per_bit *= ll_energy_factor(instance, link->nominal_energy);
        /* Coding and modulation change the number of symbols, and later stages the energy of each.
         * Prefixes and padding are no part of a symbol, nor are the pilots that a receiver needs.
         */
        if (role == LL_ROLE_TRANSMIT && in && in->port.type == LL_BITS) {
            n_bits_sent = out && out->port.type == LL_BITS ? out->port.length : n_bits_sent;
        } else if (role < LL_ROLE_RECEIVE) {
            energy.per_symbol *= ll_energy_factor(instance, true);
        }
    }
    variant->energy = energy;
    link->info.n_bits = n_bits;
    link->info.rate = (double)n_bits / (double)n_bits_sent;
    link->info.esn0_gap_db = 10 * log10(energy.per_symbol / energy.per_bit);
}

ll_point ll_point_at(const ll_energy *energy, double db) {
    const double gap_db = 10 * log10(energy->per_symbol / energy->per_bit);
    const bool is_esn0 = energy->points_are_esn0;
    return (ll_point){.size = sizeof(ll_point),
                      .ebn0_db = is_esn0 ? db - gap_db : db,
                      .esn0_db = is_esn0 ? db : db + gap_db,
                      .n0 = (is_esn0 ? energy->per_symbol : energy->per_bit) / pow(10, db / 10)};
}
