"""The schema against the program's own reader, through a validator that is not ours."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import yaml
from support import complaint_about, installed_folder, read_yaml, validator

LINK = """
ebn0_db: {from: 0, to: 1}
until: {max_frames: 1e3}
chain:
  - source: {type: random, bits: 40}
  - encoder: {type: turbo, feedback: 13, feedforward: [15], interleaver: {type: block, rows: 4}}
  - modulator: bpsk
  - channel: awgn
  - decoder: {iterations: 8, siso: log-map, stop: [hda, {type: sdr, ratio: 0.1}]}
"""
TURBO = "{type: turbo, feedback: 13, feedforward: [15],"

# A piece of LINK and what replaces it. The empty piece is the start of the file.
RIGHT = [
    ("", ""),
    ("{from: 0, to: 1}", "0.5"),
    ("ebn0_db: {from: 0, to: 1}", "esn0_db: [0, 1]"),
    ("1e3", '"1_000"'),
    ("feedback: 13", "feedback: 0o13"),
    ("- channel:", "- spreader: none\n  - channel:"),
    ("- channel: awgn", "- {channel: awgn, id: air, stream: 2}"),
    ("siso: log-map", "siso: {}"),
    (TURBO, '{type: superorthogonal, puncture: [11, 10, 11],'),
    (TURBO, '{type: superorthogonal, puncture: {lower: ["1", "0", "1"]},'),
    ("", "exit: {points: 5, threshold: no}"),
    ("", "compare: {a: , b: {decoder.iterations: null, until.max_frames: none}}"),
    ("", "compare: {a: {encoder: none}, b: {channel: {type: rice, k: 1}}}"),
    ("", "sweep: {encoder.interleaver.rows: [2, 5], ebn0_db.to: [1, 2], source.type: [zeros]}"),
    ("0.1}]}", "0.1}], id: last}\ncompare: {a: {last.iterations: 2}}"),
    ("", "plot: {y: fer, title: 5, x_range: [0, 2], size: [3.5, 3]}"),
    ("", "sweep: {source.bits: [40]}\nplot: {labels: {source.bits: k}}"),
]
WRONG = [
    ("", "plot: {y: speed}"),
    ("", "plot: {size: 3}"),
    ("", "plot: {labels: k}"),
    ("", "compare: {a: {plot.title: b}}"),
    ("until", "untill"),
    ("max_frames", "max_frame"),
    ("1e3", "0"),
    ("1e3", "1e16"),
    ("1e3", "many"),
    ("to: 1", "to: 201"),
    (", to: 1", ""),
    ("", "esn0_db: 1"),
    ("", "energy: nomnal"),
    ("", "target: {ber: 0.6}"),
    ("", "exit: {points: 2}"),
    ("", "exit: {threshold: perhaps}"),
    ("modulator", "modulater"),
    ("bpsk", "bspk"),
    ("bpsk", "[bpsk]"),
    ("bpsk", "{type: bpsk, order: 2}"),
    ("bpsk", "{type: bspk}"),
    ("- channel", "  channel"),
    ("- channel: awgn", "- siso: log-map"),
    (", bits: 40", ""),
    ("bits: 40", "bits: 40.5"),
    ("feedback: 13", "feedback: 1000"),
    ("[15]", "[]"),
    ("[15]", "[[15]]"),
    ("rows: 4", "rows: 0"),
    ("rows: 4", "rows: 4, id: inner"),
    ("iterations: 8", "iteratons: 8"),
    ("iterations: 8", "iterations: 1001"),
    ("log-map", "logmap"),
    ("ratio: 0.1", "ratio: 2"),
    ("type: sdr", "type: hda"),
    (TURBO, '{type: superorthogonal, puncture: {lowr: ["1", "0", "1"]},'),
    ("", "compare: {a: {decoder.iteratons: 2}}"),
    ("", "compare: {a: {decodr.iterations: 2}}"),
    ("", "compare: {a: {decoder.iterations: 0}}"),
    ("", "compare: {a: {channel: {type: rice, k: -1}}}"),
    ("", "compare: {a: {name: b}}"),
    ("", "sweep: {decoder.iterations: 2}"),
    ("", "sweep: {decodr.iterations: [2]}"),
    ("", "sweep: {encoder.interleaver.rows: [2, 0]}"),
]

PLUGIN = """
#include <linkloom/plugin.h>
static ll_status configure(ll_config *config) { return LL_OK; }
static const ll_component rule = {
    .size = sizeof rule, .kind = "stop", .type = "patient", .summary = "Waits", .version = "1",
    .role = LL_ROLE_NESTED, .configure = configure,
    .parameters = LL_TABLE(
        LL_PARAMETER(.name = "waits", .flags = LL_LIST, .preset = "[2, 3]", .min = 1, .max = 9,
                     .help = "How long."),
        LL_PARAMETER(.name = "then", .type = LL_COMPONENT, .kind = "stop", .help = "Next."))};
LL_MODULE(&rule);
"""


def changed(old: str, new: str) -> str:
    assert old in LINK
    return LINK.replace(old, new, 1)


def status_of_check(text: str) -> int:
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        file.write(text)
        file.flush()
        return subprocess.run(["linkloom", "check", file.name], capture_output=True).returncode


class Schema(unittest.TestCase):
    def test_it_is_a_schema_of_draft_7(self) -> None:
        validator().check_schema(validator().schema)

    def test_no_list_of_choices_is_empty_or_has_one_twice(self) -> None:
        """Python's validator lets that pass, but yaml-language-server's refuses the schema."""
        lists: list[list[str]] = []

        def note(mapping: dict[str, Any]) -> dict[str, Any]:
            lists.extend([json.dumps(each) for each in mapping[key]] for key in ["enum", "anyOf"]
                         if isinstance(mapping.get(key), list))
            return mapping

        json.loads(json.dumps(validator().schema), object_hook=note)
        self.assertGreater(len(lists), 100)
        self.assertEqual([each for each in lists if len(set(each)) != len(each) or not each], [])

    def test_every_shipped_pipeline_validates_as_yaml_1_1_and_1_2(self) -> None:
        paths = sorted(installed_folder("example pipelines").rglob("*.yaml"))
        self.assertGreater(len(paths), 50)
        for path in paths:
            with self.subTest(path.name):
                text = path.read_text(encoding="utf-8")
                self.assertEqual(complaint_about(read_yaml(text)), "")
                self.assertEqual(complaint_about(yaml.load(text, yaml.CSafeLoader)), "")

    def test_it_takes_the_forms_that_the_program_takes(self) -> None:
        for change in RIGHT:
            with self.subTest(change):
                self.assertEqual(status_of_check(changed(*change)), 0)
                self.assertEqual(complaint_about(read_yaml(changed(*change))), "")

    def test_it_refuses_the_typos_and_values_that_the_program_refuses(self) -> None:
        for change in WRONG:
            with self.subTest(change):
                self.assertEqual(status_of_check(changed(*change)), 2)
                self.assertFalse(validator().is_valid(read_yaml(changed(*change))))

    def test_a_new_plugin_appears_with_its_range_help_and_default(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "it.c").write_text(PLUGIN)
            subprocess.run("$CC -shared -fPIC -o it.so it.c $(pkg-config --cflags linkloom)",
                           shell=True, cwd=folder, check=True)
            extended = validator("--plugin-path", folder)
        link = changed("hda", "{type: patient, then: {type: patient, waits: [9]}}")
        self.assertFalse(validator().is_valid(read_yaml(link)))
        self.assertTrue(extended.is_valid(read_yaml(link)))
        self.assertFalse(extended.is_valid(read_yaml(link.replace("[9]", "[10]"))))
        waits = extended.schema["definitions"]["override.decoder.stop.waits"]["anyOf"][0]
        self.assertEqual((waits["description"], waits["default"]), ("How long.", [2, 3]))
