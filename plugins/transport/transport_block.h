/* What the transport blocks of NR and LTE have in common. Both are made of parts: they only work
 * out sizes, and leave the bits to the components that also serve alone. */
#ifndef LL_TRANSPORT_BLOCK_H
#define LL_TRANSPORT_BLOCK_H

#include <linkloom/plugin.h>

enum {
    BLOCK_CRC_BITS = 24,
    MAX_PART_TEXT = 128
};

#define LENGTH_PARAMETER                                                                           \
    LL_PARAMETER(.name = "length", .flags = LL_REQUIRED, .min = 1, .max = 1e7,                     \
                 .help = "The bits sent for all code blocks together: G in the standard.")
#define RV_PARAMETER                                                                               \
    LL_PARAMETER(.name = "rv", .min = 0, .max = 3, .preset = "0",                                  \
                 .help = "The redundancy version: where sending starts in the circular buffer.")

/* The plan of the encoder, which its decoder gets too. */
typedef struct transport_block {
    size_t n_data_bits, n_sent_bits; /* A and G */
    size_t symbol_bits;              /* Qm */
    size_t n_blocks;                 /* C */
    int rv;
} transport_block;

/* Reads the sizes that both standards have, and offers the result as `id`. NULL if refused. */
transport_block *start_transport_block(ll_config *config, const char *id);
/* Once `symbol_bits` and `n_blocks` are known. */
bool check_sent_bits(ll_config *config, const transport_block *t);
/* E: the blocks share the symbols as evenly as they can, and the shorter come first. */
size_t sent_bits_of_block(const transport_block *t, size_t block);

/* These give false if refused. */
bool add_part(ll_config *config, const char *kind, const char *yaml);
/* Adds an encoder whose parameters `describe` writes for each block. */
bool add_part_per_block(ll_config *config, const transport_block *t, size_t detail,
                        void (*describe)(const transport_block *t, size_t block, size_t detail,
                                         char yaml[MAX_PART_TEXT]));
/* Several blocks get a CRC each; a single one has that of the transport block. */
bool add_block_crcs(ll_config *config, const transport_block *t);
bool add_concatenation(ll_config *config, const transport_block *t);

ll_status configure_transport_decoder(ll_config *config);

#endif
