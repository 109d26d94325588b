"""Where the library lies."""
import os
from pathlib import Path

# "make install" fills these in: the library's folder as seen from this file, and in full.
_INSTALLED_FOLDERS: list[str] = []
_LIBRARY = "liblinkloom.so.0"


def library_path() -> str:
    here = Path(__file__).resolve().parent
    folders = _INSTALLED_FOLDERS or [f"../../{tree}/lib/.libs"
                                     for tree in ("build/release", "build/strict", ".")]
    paths = [os.path.normpath(here / folder / _LIBRARY) for folder in folders]
    found = [path for path in paths if os.path.exists(path)]
    return os.environ.get("LINKLOOM_LIBRARY") or (found[0] if found else _LIBRARY)
