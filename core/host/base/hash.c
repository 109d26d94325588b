#include "host/base/hash.h"

#include "host/base/base.h"

#include <nettle/base16.h>

static ll_hash digest_of(struct sha256_ctx state) {
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_digest(&state, sizeof digest, digest);
    ll_hash hash = {""};
    base16_encode_update(hash.hex, sizeof digest, digest);
    return hash;
}

ll_hash ll_hash_text(const char *text) {
    struct sha256_ctx state;
    sha256_init(&state);
    sha256_update(&state, strlen(text), (const uint8_t *)text);
    return digest_of(state);
}

bool ll_hash_file_up_to(ll_running_hash *running, const char *path, uint64_t end, ll_hash *hash) {
    if (!running->n_bytes) {
        sha256_init(&running->state);
    }
    FILE *file = fopen(path, "rbe");
    bool ok = file && fseeko(file, (off_t)running->n_bytes, SEEK_SET) == 0;
    while (ok && running->n_bytes < end && !feof(file)) {
        uint8_t block[1 << 14];
        const size_t n_read =
            fread(block, 1, ll_smaller(sizeof block, end - running->n_bytes), file);
        sha256_update(&running->state, n_read, block);
        running->n_bytes += n_read;
        ok = !ferror(file);
    }
    if (file) {
        (void)fclose(file);
    }
    *hash = digest_of(running->state);
    return ok;
}

bool ll_hash_file(const char *path, ll_hash *hash) {
    return ll_hash_file_up_to(&(ll_running_hash){0}, path, UINT64_MAX, hash);
}
