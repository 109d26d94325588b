"""Loads the library, and declares its functions. ctypes releases the GIL in each call."""
from __future__ import annotations

import ctypes
import functools
import os
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from typing import Any, Callable

from . import _linkloom_h as h
from ._errors import Error, InputError
from ._location import library_path
from ._plugin_h import ll_statistic_form

_FAULT = POINTER(h.ll_error)
_PROTOTYPES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "ll_context_open_for_python": (c_void_p, POINTER(h.ll_context_options), POINTER(h.ll_python),
                                   _FAULT),
    "ll_context_close": (None, c_void_p),
    "ll_pipeline_read_file": (c_void_p, c_char_p, _FAULT),
    "ll_pipeline_read_text": (c_void_p, c_char_p, c_char_p, _FAULT),
    "ll_pipeline_set": (c_int, c_void_p, c_char_p, _FAULT),
    "ll_pipeline_free": (None, c_void_p),
    "ll_experiment_wire": (c_void_p, c_void_p, c_void_p, _FAULT),
    "ll_experiment_describe": (POINTER(h.ll_experiment_info), c_void_p),
    "ll_experiment_free": (None, c_void_p),
    "ll_folder_open_with": (c_void_p, c_char_p, c_void_p, POINTER(h.ll_folder_options), _FAULT),
    "ll_folder_close": (None, c_void_p),

    "ll_run": (c_int, c_void_p, POINTER(h.ll_run_options), POINTER(c_void_p), _FAULT),
    "ll_rare": (c_int, c_void_p, POINTER(h.ll_run_options), POINTER(c_void_p), _FAULT),
    "ll_results_are_estimates": (c_bool, c_void_p),
    "ll_standing_name": (c_char_p, c_int),
    "ll_results_open": (c_void_p, c_char_p, _FAULT),
    "ll_results_experiment": (c_void_p, c_void_p),
    "ll_results_provenance": (POINTER(h.ll_provenance), c_void_p),
    "ll_results_count": (c_size_t, c_void_p),
    "ll_results_at": (POINTER(h.ll_result), c_void_p, c_size_t),
    "ll_results_required_ebn0": (c_bool, c_void_p, c_size_t, POINTER(h.ll_interval)),
    "ll_results_free": (None, c_void_p),
    "ll_verdict_of": (POINTER(h.ll_verdict), c_void_p),
    "ll_verdict_free": (None, c_void_p),
    "ll_csv_write_header": (None, c_void_p, c_void_p),
    "ll_csv_write_row": (None, c_void_p, c_void_p, POINTER(h.ll_result)),
    "ll_csv_write_estimates_header": (None, c_void_p, c_void_p),
    "ll_csv_write_estimate": (None, c_void_p, c_void_p, POINTER(h.ll_result)),
    "ll_text_write_patterns": (None, c_void_p, c_void_p),
    "ll_text_write_targets": (None, c_void_p, c_void_p),
    "ll_text_write_verdict": (None, c_void_p, c_void_p),
    "ll_plot": (c_int, POINTER(h.ll_plot_options), _FAULT),

    "ll_analyse_with": (c_void_p, c_void_p, c_void_p, c_char_p, POINTER(h.ll_analysis_options),
                        _FAULT),
    "ll_findings_describe": (POINTER(h.ll_findings_info), c_void_p),
    "ll_findings_save": (c_int, c_void_p, c_char_p, _FAULT),
    "ll_findings_free": (None, c_void_p),
    "ll_text_write_findings": (None, c_void_p, c_void_p),

    "ll_codec_open": (c_void_p, c_void_p, c_void_p, c_char_p, c_int, _FAULT),
    "ll_codec_input_length": (c_size_t, c_void_p),
    "ll_codec_output_length": (c_size_t, c_void_p),
    "ll_codec_process": (c_int, c_void_p, c_void_p, c_size_t, c_void_p, _FAULT),
    "ll_codec_process_soft": (c_int, c_void_p, c_void_p, c_size_t, c_void_p, _FAULT),
    "ll_codec_is_asked_for_llrs": (c_bool, c_void_p),
    "ll_codec_has_llrs": (c_bool, c_void_p),
    "ll_codec_seek": (None, c_void_p, c_uint64),
    "ll_codec_statistic": (POINTER(ll_statistic_form), c_void_p, c_size_t, POINTER(c_char_p)),
    "ll_codec_bind_statistics": (None, c_void_p, c_void_p),
    "ll_codec_close": (None, c_void_p),

    "ll_unit_open_with_ports": (c_void_p, c_void_p, c_void_p, c_char_p, c_char_p, c_void_p, _FAULT),
    "ll_unit_describe": (POINTER(h.ll_unit_info), c_void_p),
    "ll_unit_set_ebn0": (c_int, c_void_p, c_double, _FAULT),
    "ll_unit_set_esn0": (c_int, c_void_p, c_double, _FAULT),
    "ll_unit_seek": (None, c_void_p, c_uint64),
    "ll_unit_bind_input": (c_int, c_void_p, c_char_p, c_void_p, _FAULT),
    "ll_unit_bind_output": (c_int, c_void_p, c_char_p, c_void_p, _FAULT),
    "ll_unit_bind_statistic": (c_int, c_void_p, c_char_p, c_void_p, _FAULT),
    "ll_unit_process": (c_int, c_void_p, c_void_p, c_size_t, c_void_p, _FAULT),
    "ll_unit_close": (None, c_void_p),

    # The C library's, which linkloom's links to.
    "open_memstream": (c_void_p, POINTER(c_void_p), POINTER(c_size_t)),
    "fclose": (c_int, c_void_p),
    "free": (None, c_void_p),
}


@functools.lru_cache(maxsize=None)
def library() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(library_path(), mode=ctypes.RTLD_LOCAL)
        for name, (result, *arguments) in _PROTOTYPES.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as reason:
        raise Error(f"cannot load the library: {reason}",
                    "build or install the linkloom that this module belongs to, or name its "
                    "library in LINKLOOM_LIBRARY") from None
    return loaded


def to_c(text: str | os.PathLike[str]) -> bytes:
    if not isinstance(text, (str, bytes, os.PathLike)):
        raise InputError(f"a name or a path cannot be {text!r}", "give a string")
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise InputError("a name or a text holds a NUL character", "remove it")
    return encoded


def from_c(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


def text_written_by(write: Callable[[int], object]) -> str:
    """Calls `write` with a FILE pointer."""
    c = library()
    start, length = c_void_p(), c_size_t()
    file = c.open_memstream(start, length)
    if not file:
        raise MemoryError
    write(file)
    c.fclose(file)
    text = ctypes.string_at(start, length.value)
    c.free(start)
    return from_c(text)
