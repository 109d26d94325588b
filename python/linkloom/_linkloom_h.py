"""The structs of <linkloom/linkloom.h>, <linkloom/plots.h> and unstable.h, as in _plugin_h.py."""
from ctypes import (CFUNCTYPE, POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int,
                    c_int64, c_size_t, c_uint32, c_uint64, c_void_p)
from typing import Any

from ._plugin_h import ll_component, ll_point, ll_port, ll_statistic_form

ENCODE, DECODE = 0, 1


def _list_of(struct: Any) -> Any:
    return POINTER(POINTER(struct))


def items(pointers: Any, count: int) -> list[Any]:
    """The structs that an array of pointers leads to."""
    return [pointers[i].contents for i in range(count)]


class ll_error(Structure):
    _fields_ = [("status", c_int), ("file", c_char * 1024), ("line", c_size_t),
                ("column", c_size_t), ("cause", c_char * 1024), ("hint", c_char * 1024)]


OnWarning = CFUNCTYPE(None, c_void_p, POINTER(ll_error))
Loader = CFUNCTYPE(c_void_p, c_char_p, POINTER(ll_error))


class ll_context_options(Structure):
    _fields_ = [("size", c_size_t), ("plugin_path", c_char_p), ("settings_file", c_char_p),
                ("isa", c_char_p), ("warn", OnWarning), ("user", c_void_p)]


class ll_python_component(Structure):
    _fields_ = [("component", POINTER(ll_component)), ("file", c_char_p), ("hash", c_char_p)]


class ll_python(Structure):
    _fields_ = [("components", c_void_p), ("load", Loader), ("is_cancelled", POINTER(c_bool))]


class ll_stage_info(Structure):
    _fields_ = [("component", POINTER(ll_component)), ("id", c_char_p)]


class ll_variant_info(Structure):
    _fields_ = [("name", c_char_p), ("label", c_char_p), ("swept_values", POINTER(c_char_p)),
                ("baseline", c_size_t), ("n_stages", c_size_t), ("stages", _list_of(ll_stage_info)),
                ("n_bits", c_size_t), ("rate", c_double), ("esn0_gap_db", c_double),
                ("seed", c_uint64), ("points_are_esn0", c_bool), ("n_points", c_size_t),
                ("points_db", c_void_p), ("until", c_void_p), ("target_fer", c_double),
                ("target_ber", c_double)]


class ll_experiment_info(Structure):
    _fields_ = [("name", c_char_p), ("n_variants", c_size_t),
                ("variants", _list_of(ll_variant_info)), ("n_swept_keys", c_size_t),
                ("swept_keys", POINTER(c_char_p)), ("frames_per_batch", c_size_t)]


class ll_folder_options(Structure):
    _fields_ = [("size", c_size_t), ("shard", c_uint32 * 2), ("starts_afresh", c_bool),
                ("ignores_plugin_changes", c_bool), ("for_estimates", c_bool)]


class ll_interval(Structure):
    _fields_ = [("value", c_double), ("low", c_double), ("high", c_double)]


class ll_statistic(Structure):
    _fields_ = [("stage", c_size_t), ("form", POINTER(ll_statistic_form)),
                ("sums", POINTER(c_int64)), ("values", POINTER(c_double))]


class ll_pattern(Structure):
    _fields_ = [("weight", c_size_t), ("failed_checks", c_int64), ("share", c_double),
                ("mean_bit_errors", c_double), ("n_distinct", c_size_t), ("example", c_uint64),
                ("example_bit_errors", c_size_t), ("n_positions", c_size_t),
                ("positions", POINTER(c_uint32))]


class ll_estimate(Structure):
    _fields_ = [("standing", c_int), ("reason", c_char_p), ("families", c_double),
                ("plain_frames", c_double), ("n_patterns", c_size_t),
                ("patterns", _list_of(ll_pattern))]


class ll_result(Structure):
    _fields_ = [("variant", c_size_t), ("ebn0_db", c_double), ("esn0_db", c_double),
                ("frames", c_uint64), ("frame_errors", c_uint64), ("bit_errors", c_uint64),
                ("bits", c_uint64), ("ber", ll_interval), ("fer", ll_interval),
                ("mean_iterations", c_double), ("seconds", c_double), ("mbps", c_double),
                ("finished", c_bool), ("paired_frames", c_uint64), ("lost_alone", c_uint64),
                ("lost_by_baseline_alone", c_uint64), ("n_statistics", c_size_t),
                ("statistics", _list_of(ll_statistic)), ("n_failed_frames", c_size_t),
                ("failed_frames", c_void_p), ("mean_transmissions", c_double),
                ("throughput", ll_interval), ("estimate", POINTER(ll_estimate))]


class ll_progress(Structure):
    _fields_ = [("point", c_size_t), ("n_points", c_size_t), ("result", POINTER(ll_result)),
                ("fraction", c_double), ("seconds_left", c_double)]


OnProgress = CFUNCTYPE(c_bool, c_void_p, POINTER(ll_progress))


class ll_run_options(Structure):
    _fields_ = [("size", c_size_t), ("n_threads", c_size_t), ("on_result", c_void_p),
                ("on_progress", OnProgress), ("user", c_void_p), ("folder", c_void_p),
                ("save_seconds", c_double), ("shard", c_uint32 * 2), ("network", c_void_p)]


class ll_provenance(Structure):
    _fields_ = [("version", c_char_p), ("path", c_char_p), ("text", c_char_p),
                ("n_overrides", c_size_t), ("overrides", c_void_p), ("n_inputs", c_size_t),
                ("input_paths", c_void_p), ("input_hashes", c_void_p), ("n_caveats", c_size_t),
                ("caveats", POINTER(c_char_p))]


class ll_paired_test(Structure):
    _fields_ = [("result", POINTER(ll_result)), ("frames", c_uint64), ("lost_alone", c_uint64),
                ("lost_by_baseline_alone", c_uint64), ("p", c_double), ("corrected_p", c_double),
                ("finding", c_int), ("bit_errors", c_uint64), ("baseline_bit_errors", c_uint64),
                ("by_bit_errors", c_bool)]


class ll_gap(Structure):
    _fields_ = [("rate", c_double), ("is_ber", c_bool), ("is_target", c_bool), ("in_esn0", c_bool),
                ("db", ll_interval), ("is_bracket", c_bool)]


class ll_comparison(Structure):
    _fields_ = [("variant", c_size_t), ("baseline", c_size_t), ("finding", c_int),
                ("n_points", c_size_t), ("points", _list_of(ll_paired_test)),
                ("together", POINTER(ll_paired_test)), ("gap", POINTER(ll_gap))]


class ll_verdict(Structure):
    _fields_ = [("n_comparisons", c_size_t), ("comparisons", _list_of(ll_comparison))]


class ll_table_form(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("title", c_char_p),
                ("columns", POINTER(c_char_p))]


class ll_finding_row(Structure):
    _fields_ = [("variant", c_char_p), ("series", c_char_p), ("values", POINTER(c_double))]


class ll_finding_table(Structure):
    _fields_ = [("form", POINTER(ll_table_form)), ("n_columns", c_size_t), ("n_rows", c_size_t),
                ("rows", _list_of(ll_finding_row))]


class ll_remark(Structure):
    _fields_ = [("variant", c_char_p), ("text", c_char_p)]


class ll_findings_info(Structure):
    _fields_ = [("type", c_char_p), ("experiment", c_void_p), ("n_tables", c_size_t),
                ("tables", _list_of(ll_finding_table)), ("n_remarks", c_size_t),
                ("remarks", _list_of(ll_remark))]


class ll_unit_info(Structure):
    _fields_ = [("component", POINTER(ll_component)), ("parameters", c_char_p),
                ("n_inputs", c_size_t), ("inputs", _list_of(ll_port)), ("n_outputs", c_size_t),
                ("outputs", _list_of(ll_port)), ("n_statistics", c_size_t),
                ("statistics", _list_of(ll_statistic_form)), ("point", POINTER(ll_point))]


class ll_analysis_options(Structure):
    _fields_ = [("size", c_size_t), ("n_threads", c_size_t)]


class ll_plot_options(Structure):
    _fields_ = [("size", c_size_t), ("n_sources", c_size_t), ("sources", POINTER(c_char_p)),
                ("out", c_char_p), ("write_verdict", c_void_p), ("user", c_void_p),
                ("warn", OnWarning), ("rate", c_char_p), ("x", c_char_p), ("y", c_char_p)]
