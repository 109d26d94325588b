/* What all fading channels share. Each gives its paths and the law of its gains. */
#ifndef LL_CHANNELS_FADING_H
#define LL_CHANNELS_FADING_H

#include "channels/gains.h"

#define FADING_PARAMETERS                                                                          \
    LL_PARAMETER(.name = "doppler", .type = LL_REAL, .min = 0, .max = 1,                           \
                 .help = "f_D times the duration of a modulation symbol. With 0, gains hold for "  \
                         "the frame. Without it, they are independent."),                          \
        LL_PARAMETER(.name = "generator", .type = LL_CHOICE, .preset = "fft",                      \
                     .choices = LL_NAMES("fft", "sinusoids", "jakes"),                             \
                     .help = "How gains with a Doppler rate are made. jakes, the model of 8 "      \
                             "oscillators, is not quite Rayleigh: its BER is about 8% low."),      \
        LL_PARAMETER(.name = "sinusoids", .min = 1, .max = 4096,                                   \
                     .help = "For that generator. By default 32 to 256, by the frame's length."),  \
        LL_PARAMETER(.name = "antennas", .preset = "1", .min = 1, .max = 256,                      \
                     .help = "At the receiver, each with its own fading and noise."),              \
        LL_PARAMETER(.name = "carriers", .type = LL_CHOICE, .preset = "independent",               \
                     .choices = LL_NAMES("independent", "common"),                                 \
                     .help = "Whether the carriers of a spreader that has several fade alike.")

/* `medium` has the channel's name and steady share, and its paths unless there is only one. */
ll_status configure_fading(ll_config *config, ll_medium medium, const power_law *law);
ll_status set_fading_point(ll_worker *worker, const ll_point *point);
ll_status fade(ll_worker *worker, const ll_work *work);

#define FADING_CHANNEL(its_type, its_summary, its_parameters, its_configure)                       \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = "channel", .type = (its_type),                       \
        .summary = (its_summary), .version = "1", .role = LL_ROLE_CHANNEL,                         \
        .traits = LL_SYMMETRIC | LL_IDEAL, .layout = LL_LAYOUT_LANES,                              \
        .parameters = (its_parameters),                                                            \
        .receivers = LL_NAMES("estimator: perfect", "combiner: mrc"), .offers = LL_MEDIUM_ID,      \
        .configure = (its_configure), .set_point = set_fading_point, .process = fade               \
    }

#endif
