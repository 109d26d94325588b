#include "host/base/base.h"

#include <stdlib.h>
#include <sys/mman.h>

/* One allocation a block, so that sanitizers see an overrun. */
struct ll_block {
    struct ll_block *next;
};

static void link_block(ll_arena *arena, struct ll_block *block, size_t bytes) {
    block->next = arena->blocks;
    arena->blocks = block;
    arena->n_bytes += bytes;
}

/* An interleaver jumps about in large buffers, and misses the TLB at each row. */
static void ask_for_huge_pages(char *memory, size_t bytes) {
    const size_t page = (size_t)2 << 20;
    const size_t skipped = -(uintptr_t)memory % page;
    if (bytes >= skipped + page) {
        (void)madvise(memory + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
    }
}

static void *add_block(ll_arena *arena, size_t bytes, size_t alignment) {
    if (bytes > (size_t)PTRDIFF_MAX - 2 * alignment) {
        return NULL;
    }
    void *memory = NULL;
    if (posix_memalign(&memory, alignment, alignment + bytes) != 0) {
        return NULL;
    }
    ask_for_huge_pages(memory, alignment + bytes);
    link_block(arena, memory, alignment + bytes);
    return memset((char *)memory + alignment, 0, bytes);
}

void *ll_arena_try(ll_arena *arena, size_t count, size_t item_bytes) {
    return add_block(arena, ll_size_product(count, item_bytes), LL_ALIGNMENT);
}

void *ll_arena_reserve(ll_arena *arena, size_t bytes) {
    if (bytes < (1 << 20) || bytes > PTRDIFF_MAX / 2) {
        return ll_arena_try(arena, bytes, 1);
    }
    void *memory = calloc(1, LL_ALIGNMENT + bytes);
    if (!memory) {
        return NULL;
    }
    link_block(arena, memory, LL_ALIGNMENT + bytes);
    return (char *)memory + LL_ALIGNMENT - (uintptr_t)memory % LL_ALIGNMENT;
}

void *ll_arena_get(ll_arena *arena, size_t count, size_t item_bytes) {
    void *memory = add_block(arena, ll_size_product(count, item_bytes), _Alignof(max_align_t));
    if (!memory) {
        ll_out_of_memory();
    }
    return memory;
}

void *ll_arena_grow(ll_arena *arena, void *array, size_t count, size_t item_bytes) {
    const bool is_full = (count & (count - 1)) == 0; /* capacities are powers of two */
    if (!is_full) {
        return array;
    }
    void *larger = ll_arena_get(arena, count ? 2 * count : 1, item_bytes);
    return count ? memcpy(larger, array, count * item_bytes) : larger;
}

void ll_arena_free(ll_arena *arena) {
    /* The arena may itself lie in one of its blocks. */
    struct ll_block *block = arena->blocks;
    *arena = (ll_arena){0};
    while (block) {
        struct ll_block *next = block->next;
        free(block);
        block = next;
    }
}

bool ll_copy_sized(void *ours, size_t our_size, const void *theirs, size_t least_size) {
    memset(ours, 0, our_size);
    if (!theirs) {
        return true;
    }
    const size_t their_size = *(const size_t *)theirs;
    if (their_size >= least_size) {
        memcpy(ours, theirs, ll_smaller(our_size, their_size));
    }
    return their_size >= least_size;
}
