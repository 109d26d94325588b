/* The input of encode and decode. The first byte chooses bits or LLRs and the format, and the
 * second is the length of a frame. Bits that are accepted must survive writing and reading. */
#include "cli/frames.h"
#include "fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>

static void require_round_trip(const uint8_t *bits, frame_form form) {
    char written[UINT8_MAX + 3];
    uint8_t read_back[UINT8_MAX + 1];
    form.format = form.format == FORMAT_NPY ? FORMAT_UINT8 : form.format;
    frame_reader reader = {.file = fmemopen(written, sizeof written, "w+"), .form = form};
    REQUIRE(reader.file);
    write_frame(reader.file, &form, bits);
    rewind(reader.file);
    bool has_frame = false;
    ll_error error;
    /* A later frame may look like the start of another program's file. */
    if (open_frames(&reader, &error) == LL_OK) {
        REQUIRE(read_frame(&reader, read_back, &has_frame, &error) == LL_OK && has_frame);
        REQUIRE(memcmp(bits, read_back, form.length) == 0);
    }
    close_frames(&reader);
    (void)fclose(reader.file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 3) {
        return 0;
    }
    const frame_form form = {.format = (frame_format)((data[0] >> 1) % N_FORMATS),
                             .is_llrs = data[0] & 1,
                             .length = (size_t)(uint8_t)(data[1] - '1') + 1};
    frame_reader reader = {.file = fmemopen((void *)(data + 2), size - 2, "r"), .form = form};
    void *frame = calloc(form.length, form.is_llrs ? sizeof(float) : 1);
    REQUIRE(reader.file && frame);
    ll_error error = {0};
    ll_status status = open_frames(&reader, &error);
    bool has_frame = false;
    while (status == LL_OK && (status = read_frame(&reader, frame, &has_frame, &error)) == LL_OK &&
           has_frame) {
        for (size_t i = 0; form.is_llrs && i < form.length; i++) {
            REQUIRE(!isnan(((float *)frame)[i]));
        }
        if (!form.is_llrs) {
            require_round_trip(frame, form);
        }
    }
    if (status != LL_OK) {
        require_refusal(&error);
    }
    free(frame);
    close_frames(&reader);
    (void)fclose(reader.file);
    return 0;
}
