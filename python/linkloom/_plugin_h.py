"""<linkloom/plugin.h>, and the SDK's extensions that components in Python take part in.

A struct has its name in C, and grows only at the end, so its first members will do. A test compares
every member with the headers.
"""
from ctypes import (CFUNCTYPE, POINTER, Structure, c_bool, c_char_p, c_double, c_float, c_int,
                    c_int64, c_size_t, c_uint32, c_uint64, c_void_p)

LANES, ALIGNMENT, MAX_AXES = 64, 64, 6
OK, FAILED, BAD_INPUT, INTERRUPTED = range(4)
INTEGER, REAL, BOOLEAN, CHOICE, TEXT, PATH = range(6)
REQUIRED, LIST = 1 << 8, 1 << 9
BITS, REAL_SAMPLES, COMPLEX_SAMPLES, LLRS = 1, 2, 4, 8
OPTIONAL, PEEK, ANY_AXES = 1 << 16, 1 << 17, 1 << 18
DRAW_BITS, DRAW_WORDS, DRAW_UNIFORM, DRAW_NORMAL = range(4)
SYMMETRIC, IDEAL, TAKES_PRIORS, GIVES_EXTRINSIC = 1, 2, 16, 32
ROLE_SOURCE, ROLE_TRANSMIT, ROLE_CHANNEL, ROLE_RECEIVE, ROLE_SINK = range(5)
LAYOUT_LANES = 1

ALPHABET_ID = b"linkloom.alphabet/1"
ESTIMATION_ID = b"linkloom.estimation/1"
MEDIUM_ID = b"linkloom.medium/1"
PERMUTATION_ID = b"linkloom.permutation/1"
PRECISION_TOPIC, FLOAT = b"linkloom.precision", 2  # on which decoders agree


class ll_parameter(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("type", c_int), ("flags", c_uint32),
                ("preset", c_char_p), ("min", c_double), ("max", c_double),
                ("choices", POINTER(c_char_p)), ("kind", c_char_p), ("members", c_void_p),
                ("help", c_char_p)]


class ll_value(Structure):
    pass


ll_value._fields_ = [("size", c_size_t), ("name", c_char_p), ("present", c_bool),
                     ("written", c_bool), ("integer", c_int64), ("real", c_double),
                     ("text", c_char_p), ("n_items", c_size_t),
                     ("items", POINTER(POINTER(ll_value)))]


class ll_axis(Structure):
    _fields_ = [("name", c_char_p), ("size", c_size_t)]


class ll_port(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("type", c_int), ("flags", c_uint32),
                ("length", c_size_t), ("n_axes", c_size_t), ("axes", ll_axis * MAX_AXES)]


class ll_statistic_form(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("width", c_size_t), ("title", c_char_p),
                ("index", c_char_p), ("first_index", c_int64), ("trials", c_size_t),
                ("flags", c_uint32)]


# Services take the config or worker by its address. Those with a format get "%s" and one text.
_Complain = CFUNCTYPE(c_int, c_void_p, c_char_p, c_char_p, c_char_p)
_Draw = CFUNCTYPE(None, c_void_p, c_uint64, c_int, c_uint64, c_size_t, c_size_t, c_void_p)


class ll_host(Structure):
    _fields_ = [
        ("size", c_size_t), ("isa", c_uint32),
        ("allocate", CFUNCTYPE(c_void_p, c_void_p, c_size_t, c_size_t)),
        ("refuse", _Complain), ("note", c_void_p),
        ("input", CFUNCTYPE(POINTER(ll_port), c_void_p, c_char_p, c_uint32, c_uint32, c_size_t)),
        ("output", CFUNCTYPE(POINTER(ll_port), c_void_p, c_char_p, c_int, c_size_t, c_size_t)),
        ("statistic", CFUNCTYPE(None, c_void_p, POINTER(ll_statistic_form))),
        ("offer", CFUNCTYPE(None, c_void_p, c_char_p, c_void_p)),
        ("find", CFUNCTYPE(c_void_p, c_void_p, c_char_p)),
        ("nest", c_void_p), ("component", c_void_p),
        ("agree", CFUNCTYPE(c_int, c_void_p, c_char_p, c_int)), ("postpone", c_void_p),
        ("fail", CFUNCTYPE(c_int, c_void_p, c_char_p, c_char_p)), ("derive", c_void_p),
        ("draw_lanes", _Draw), ("draw_frame", _Draw), ("warn", _Complain)]


class ll_config(Structure):
    _fields_ = [("size", c_size_t), ("host", POINTER(ll_host)), ("parameters", POINTER(ll_value)),
                ("stream", c_uint64), ("partner", c_void_p), ("request", c_void_p),
                ("foreign_data", c_bool), ("plan", c_void_p), ("state_bytes", c_size_t),
                ("tile_state_bytes", c_size_t), ("scratch_bytes", c_size_t),
                ("entry_bytes", c_size_t), ("energy_factor", c_double),
                ("nominal_energy_factor", c_double), ("ignores_noise_level", c_bool),
                ("wanted_tiles", c_size_t), ("is_asked_for_llrs", c_bool), ("revision", c_char_p),
                ("n_passes", c_size_t), ("n_transmissions", c_size_t),
                ("redundancy_versions", c_void_p), ("n_symbols", c_size_t),
                ("is_asked_for_extrinsic", c_bool)]


class ll_point(Structure):
    _fields_ = [("size", c_size_t), ("ebn0_db", c_double), ("esn0_db", c_double), ("n0", c_double)]


class ll_worker(Structure):
    _fields_ = [("size", c_size_t), ("host", POINTER(ll_host)), ("plan", c_void_p),
                ("state", c_void_p), ("tile_state", c_void_p), ("scratch", c_void_p),
                ("point_label", c_uint64), ("stream", c_uint64)]


class ll_buffer(Structure):
    _fields_ = [("size", c_size_t), ("data", c_void_p), ("first", c_size_t), ("count", c_size_t),
                ("tile_bytes", c_size_t)]


class ll_work(Structure):
    _fields_ = [("size", c_size_t), ("first_frame", c_uint64), ("n_frames", c_size_t),
                ("n_tiles", c_size_t), ("first_tile", c_size_t),
                ("inputs", POINTER(POINTER(ll_buffer))), ("outputs", POINTER(POINTER(ll_buffer))),
                ("statistics", POINTER(c_void_p)), ("entries", c_void_p), ("pass", c_size_t),
                ("transmission", c_size_t), ("done", c_uint64)]


Configure = CFUNCTYPE(c_int, POINTER(ll_config))
SetPoint = CFUNCTYPE(c_int, POINTER(ll_worker), POINTER(ll_point))
Process = CFUNCTYPE(c_int, POINTER(ll_worker), POINTER(ll_work))
Destroy = CFUNCTYPE(None, c_void_p)


class ll_component(Structure):
    pass


ll_component._fields_ = [
    ("size", c_size_t), ("kind", c_char_p), ("type", c_char_p), ("summary", c_char_p),
    ("version", c_char_p), ("role", c_int), ("layout", c_int), ("flags", c_uint32),
    ("parameters", POINTER(POINTER(ll_parameter))), ("receivers", POINTER(c_char_p)),
    ("offers", c_char_p), ("undoes", c_char_p), ("follows", POINTER(c_char_p)),
    ("replaces", c_void_p), ("configure", Configure), ("check_point", c_void_p),
    ("create_worker", c_void_p), ("set_point", SetPoint), ("absorb", c_void_p),
    ("digest", c_void_p), ("process", Process), ("commit", c_void_p), ("destroy_worker", c_void_p),
    ("destroy", Destroy), ("traits", c_uint32), ("aliases", c_void_p), ("known_axes", c_void_p),
    ("inherits", c_char_p), ("way_back", POINTER(ll_component))]

MapSymbols = CFUNCTYPE(None, c_void_p, c_void_p, c_size_t, c_void_p)


class ll_alphabet(Structure):
    _fields_ = [("size", c_size_t), ("symbol_bits", c_size_t), ("is_complex", c_bool),
                ("map", MapSymbols), ("n_symbols", c_size_t), ("points", POINTER(c_float)),
                ("n_bits", c_size_t)]


class ll_medium(Structure):
    _fields_ = [("size", c_size_t), ("channel", c_char_p), ("n_antennas", c_size_t),
                ("n_paths", c_size_t), ("delays", POINTER(c_size_t)), ("powers", POINTER(c_double)),
                ("fades", c_bool), ("carriers_fade_alike", c_bool), ("doppler", c_double),
                ("steady_share", c_double), ("nakagami_m", c_double)]


class ll_estimation(Structure):
    _fields_ = [("size", c_size_t), ("is_calibrated", c_bool)]


class ll_permutation_request(Structure):
    _fields_ = [("size", c_size_t), ("length", c_size_t)]


class ll_permutation(Structure):
    _fields_ = [("size", c_size_t), ("length", c_size_t), ("order", c_void_p), ("draw", c_void_p)]
