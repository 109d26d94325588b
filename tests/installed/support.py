"""What the tests of an installed copy share. tests/install.sh puts that copy on the PATH."""

import json
import re
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

SOURCES = Path(__file__).resolve().parents[2]


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


@cache
def linkloom(*arguments: str) -> str:
    return output_of("linkloom", *arguments)


def installed_folder(what: str) -> Path:
    """Found as a user finds it."""
    return Path(re.findall(rf"^{what}: (.*)$", linkloom("--help"), re.MULTILINE)[0])


class EditorsLoader(yaml.CSafeLoader):
    """Editors read YAML 1.2, in which 1e6 is a number."""


EditorsLoader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?[0-9.]+[eE][-+]?[0-9]+$"), list("-+.0123456789"))


def read_yaml(text: str) -> Any:
    return yaml.load(text, EditorsLoader)


@cache
def validator(*options: str) -> Any:
    return jsonschema.Draft7Validator(json.loads(linkloom("schema", *options)))


def complaint_about(pipeline: Any) -> str:
    """Empty if the schema takes it."""
    error = jsonschema.exceptions.best_match(validator().iter_errors(pipeline))
    return f"{error.json_path}: {error.message}" if error else ""
