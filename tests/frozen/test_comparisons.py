"""The comparisons with a release find each kind of break, and let each kind of growth pass."""

import subprocess
import tempfile
import unittest
from pathlib import Path

import headers
import library
import releases

# A small library that reaches the structs which the tests change.
SOURCE = """#include <linkloom/linkloom.h>
struct ll_context { int private; };
const char *ll_context_results_folder(const ll_context *context) { return 0; }
const char *ll_version(void) { return ""; }
const ll_component *ll_context_component(const ll_context *context, size_t index) { return 0; }
const ll_result *ll_results_at(const ll_results *results, size_t index) { return 0; }
"""


class Comparisons(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.old, self.new = Path(scratch.name, "old"), Path(scratch.name, "new")
        releases.copy_todays_headers(self.old)
        releases.copy_todays_headers(self.new)

    def change(self, header: str, before: str, after: str) -> None:
        path = self.new / "linkloom" / header
        self.assertIn(before, path.read_text())
        path.write_text(path.read_text().replace(before, after, 1))

    def header_breaks(self) -> str:
        return "\n".join(headers.breaks_between(self.old, self.new))

    def library_breaks(self, new_source: str = SOURCE) -> str:
        for folder, source in (self.old, SOURCE), (self.new, new_source):
            (folder / "small.c").write_text(source)
            subprocess.run([*headers.COMPILER, "-g", "-shared", "-fPIC", "-I.", "-osmall.so",
                            "small.c"], cwd=folder, check=True)
        baseline = self.old / releases.BASELINE
        library.write(releases.describe(self.old / "small.so", self.old), baseline)
        today = releases.describe(self.new / "small.so", self.new)
        return "\n".join(library.breaks_between(baseline, today))

    def append_to_config(self) -> None:
        self.change("plugin.h", "} ll_config;", "size_t later; } ll_config;")

    def test_additions_pass(self) -> None:
        self.append_to_config()
        self.change("plugin.h", "} ll_role;", "LL_ROLE_LATER } ll_role;")
        self.change("plugin.h", "LL_ABI_VERSION = ", "LL_ABI_VERSION = 1 + ")
        self.change("linkloom.h", "} ll_result;", "size_t later; } ll_result;")
        self.assertEqual(self.header_breaks(), "")
        self.assertEqual(self.library_breaks(SOURCE + "void ll_later(void) {}"), "")

    def test_private_structs_and_unstable_functions_may_change(self) -> None:
        changed = SOURCE.replace("int private", "double other")
        self.assertEqual(self.library_breaks(changed.replace("_results_folder", "_other")), "")

    def test_reordered_members_are_found_beside_an_appended_one(self) -> None:
        self.append_to_config()
        self.change("plugin.h", "size_t state_bytes;", "size_t tile_state_bytes ;")
        self.change("plugin.h", "size_t tile_state_bytes;", "size_t state_bytes;")
        self.assertIn("ll_config.state_bytes: was offset", self.header_breaks())
        self.assertIn("'size_t state_bytes' offset changed", self.library_breaks())

    def test_a_removed_function_is_found(self) -> None:
        self.change("linkloom.h", "ll_version(", "ll_release(")
        self.assertIn("ll_version", self.header_breaks())
        self.assertIn("1 Removed", self.library_breaks(SOURCE.replace("ll_version", "ll_release")))

    def test_a_final_struct_may_not_grow(self) -> None:
        self.change("plugin.h", "} ll_stream;", "uint64_t later; } ll_stream;")
        self.assertIn("ll_stream.later: was absent, is added to a final", self.header_breaks())
        self.assertIn("ll_stream", self.library_breaks())

    def test_changes_that_only_the_headers_show_are_found(self) -> None:
        self.change("plugin.h", "LL_PEEK = 1U << 17", "LL_PEEK = 1U << 23")
        self.change("sdk/stop.h", "LL_EXTRINSIC_2,", "LL_BETWEEN, LL_EXTRINSIC_2,")
        self.change("sdk/stop.h", "linkloom.stop/1", "linkloom.stop/2")
        self.change("sdk/row.h", "return formats[precision];", "return formats[2 - precision];")
        self.change("sdk/siso.h", "float scale;", "int32_t scale;")
        self.change("sdk/radio.h", "bool used_magnitudes;", "bool used_magnitudes, in_padding;")
        breaks = self.header_breaks()
        for name in ("LL_PEEK", "LL_EXTRINSIC_2", "LL_STOP_ID", "precision 0", "ll_pass_rows.scale",
                     "ll_despreading.in_padding"):
            self.assertIn(f"{name}: was", breaks)
