#include "transport/transport_block.h"

#include <linkloom/sdk/alphabet.h>

transport_block *start_transport_block(ll_config *config, const char *id) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, LL_PEEK, 0);
    transport_block *t = host->allocate(config, 1, sizeof *t);
    if (!data || !t) {
        return NULL;
    }
    *t = (transport_block){.n_data_bits = data->length,
                           .n_sent_bits = (size_t)ll_member(config->parameters, "length")->integer,
                           .symbol_bits =
                               (size_t)ll_member(config->parameters, "bits_per_symbol")->integer,
                           .rv = (int)ll_member(config->parameters, "rv")->integer};
    config->plan = t;
    config->energy_factor = (double)t->n_sent_bits / (double)t->n_data_bits;
    host->offer(config, id, t);
    return t;
}

bool check_sent_bits(ll_config *config, const transport_block *t) {
    const ll_host *host = config->host;
    const size_t excess = t->n_sent_bits % t->symbol_bits;
    if (t->n_blocks > LL_MAX_ENTRIES) {
        host->refuse(config, NULL, "%zu bits make %zu code blocks\nthe limit is %d blocks",
                     t->n_data_bits, t->n_blocks, LL_MAX_ENTRIES);
    } else if (t->n_sent_bits < t->n_blocks * t->symbol_bits) {
        host->refuse(config, "length",
                     "%zu bits are less than a symbol for each code block\nlength counts the bits "
                     "that are sent for all %zu data bits",
                     t->n_sent_bits, t->n_data_bits);
    } else if (excess) {
        host->refuse(
            config, "length",
            "%zu bits are no whole number of symbols of %zu bits\nthe nearest lengths that "
            "fit are %zu and %zu",
            t->n_sent_bits, t->symbol_bits, t->n_sent_bits - excess,
            t->n_sent_bits - excess + t->symbol_bits);
    } else {
        if (t->n_sent_bits < t->n_data_bits) {
            host->warn(config, "length",
                       "it sends %zu bits for %zu data bits, so no decoder can find "
                       "them\nlength counts the bits that are sent",
                       t->n_sent_bits, t->n_data_bits);
        }
        return true;
    }
    return false;
}

size_t sent_bits_of_block(const transport_block *t, size_t block) {
    const size_t n_symbols = t->n_sent_bits / t->symbol_bits;
    const bool is_longer = block >= t->n_blocks - n_symbols % t->n_blocks;
    return (n_symbols / t->n_blocks + is_longer) * t->symbol_bits;
}

bool add_part(ll_config *config, const char *kind, const char *yaml) {
    const ll_value *part = config->host->component(config, kind, yaml);
    return part && config->host->add_part(config, &part, 1);
}

bool add_part_per_block(ll_config *config, const transport_block *t, size_t detail,
                        void (*describe)(const transport_block *t, size_t block, size_t detail,
                                         char yaml[MAX_PART_TEXT])) {
    const ll_value *parts[LL_MAX_ENTRIES];
    for (size_t block = 0; block < t->n_blocks; block++) {
        char yaml[MAX_PART_TEXT];
        describe(t, block, detail, yaml);
        parts[block] = config->host->component(config, "encoder", yaml);
        if (!parts[block]) {
            return false;
        }
    }
    return config->host->add_part(config, parts, t->n_blocks) != NULL;
}

bool add_block_crcs(ll_config *config, const transport_block *t) {
    return t->n_blocks == 1 || add_part(config, "encoder", "{type: crc, polynomial: crc24b}");
}

bool add_concatenation(ll_config *config, const transport_block *t) {
    return t->n_blocks == 1 || add_part(config, "encoder", "concatenate");
}

ll_status configure_transport_decoder(ll_config *config) {
    const transport_block *t = config->partner;
    const ll_alphabet *alphabet = config->host->find(config, LL_ALPHABET_ID);
    if (alphabet && alphabet->symbol_bits != t->symbol_bits) {
        config->host->warn(config, NULL,
                           "the transport block is laid out for symbols of %zu bits, but the "
                           "modulator's have %zu\nthe standard needs them equal",
                           t->symbol_bits, alphabet->symbol_bits);
    }
    return LL_OK;
}
