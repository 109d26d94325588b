/* SHA-256, so that sha256sum can tell which file a hash stands for. */
#ifndef LL_HASH_H
#define LL_HASH_H

#include <nettle/sha2.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct ll_hash {
    char hex[2 * SHA256_DIGEST_SIZE + 1];
} ll_hash;

ll_hash ll_hash_text(const char *text);
/* False, with errno set, if it cannot be read. */
bool ll_hash_file(const char *path, ll_hash *hash);

/* For a file that grows. A zeroed one has seen nothing. */
typedef struct ll_running_hash {
    uint64_t n_bytes;
    struct sha256_ctx state;
} ll_running_hash;

/* Reads on to byte `end`, or to the file's end if that comes first. Gives the hash of all that it
 * has read. False, with errno set, if the file cannot be read. */
bool ll_hash_file_up_to(ll_running_hash *running, const char *path, uint64_t end, ll_hash *hash);

#endif
