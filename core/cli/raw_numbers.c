/* Numbers as bytes, of any of NumPy's real types. */
#include "cli/frames.h"

#include <math.h>

number_type number_type_of(frame_format format) {
    switch (format) {
    case FORMAT_FLOAT64:
        return (number_type){'f', sizeof(double), false};
    case FORMAT_INT8:
        return (number_type){'i', 1, false};
    case FORMAT_UINT8:
        return (number_type){'u', 1, false};
    default:
        return (number_type){'f', sizeof(float), false};
    }
}

bool is_known_type(number_type type) {
    const size_t size = type.n_bytes;
    const bool is_whole_word = size == 2 || size == 4 || size == 8;
    return type.kind == 'f'
               ? is_whole_word || size == sizeof(long double)
               : (type.kind == 'i' || type.kind == 'u') && (is_whole_word || size == 1);
}

static double from_half(uint16_t bits) {
    const int exponent = bits >> 10 & 31;
    const int fraction = bits & 1023;
    const double special = fraction ? NAN : INFINITY;
    const double size = exponent == 31  ? special
                        : exponent == 0 ? ldexp(fraction, -24)
                                        : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

double number_from_bytes(number_type type, const uint8_t *bytes) {
    union {
        uint8_t bytes[sizeof(long double)];
        uint16_t u16;
        uint32_t u32;
        uint64_t u64;
        int8_t i8;
        int16_t i16;
        int32_t i32;
        int64_t i64;
        float f32;
        double f64;
        long double longest;
    } value = {{0}};
    const bool swaps = type.is_big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    for (size_t i = 0; i < type.n_bytes; i++) {
        value.bytes[i] = bytes[swaps ? type.n_bytes - 1 - i : i];
    }
    const bool is_signed = type.kind == 'i';
    switch (type.n_bytes) {
    case 1:
        return is_signed ? (double)value.i8 : value.bytes[0];
    case 2:
        return type.kind == 'f' ? from_half(value.u16) : is_signed ? value.i16 : (double)value.u16;
    case 4:
        return type.kind == 'f' ? (double)value.f32 : is_signed ? value.i32 : (double)value.u32;
    case 8:
        return type.kind == 'f' ? value.f64 : is_signed ? (double)value.i64 : (double)value.u64;
    default:
        return (double)value.longest;
    }
}
