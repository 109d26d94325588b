/* Files of other programs, which raw bytes are easily mistaken for.
 * Internal: it may change. */
#ifndef LINKLOOM_SDK_FILE_KINDS_H
#define LINKLOOM_SDK_FILE_KINDS_H

#include <stddef.h>
#include <string.h>

enum {
    LL_SIGNATURE_BYTES = 16 /* enough to tell each */
};

#define LL_NUMPY_FILE "a NumPy .npy file"

/* What a file that starts with these bytes is, in words; NULL if it is none of them. */
static inline const char *ll_kind_of_file(const void *start, size_t n_bytes) {
    static const char *const kinds[][2] = {{"\x93NUMPY", LL_NUMPY_FILE},
                                           {"PK\3\4", "a ZIP archive, such as NumPy's .npz"},
                                           {"MATLAB ", "a MATLAB .mat file"},
                                           {"\x89HDF\r\n", "an HDF5 file"},
                                           {"Octave-1-", "an Octave file"}};
    for (size_t i = 0; i < sizeof kinds / sizeof kinds[0]; i++) {
        if (n_bytes >= strlen(kinds[i][0]) &&
            memcmp(start, kinds[i][0], strlen(kinds[i][0])) == 0) {
            return kinds[i][1];
        }
    }
    return NULL;
}

#endif
