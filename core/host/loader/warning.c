#include "host/loader/loader.h"

void ll_warn(const ll_context *context, ll_place place, const char *format, ...) {
    if (!context->options.warn) {
        return;
    }
    ll_error warning;
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(&warning, LL_OK, place, format, arguments);
    va_end(arguments);
    context->options.warn(context->options.user, &warning);
}
