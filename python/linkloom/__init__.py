"""linkloom on NumPy arrays. The manual's page "Python" explains it.

A pipeline is the path of a file, YAML text, or a dict. Overrides are a dict such as
{"decoder.iterations": 4}, in which a string is read as YAML, as with `linkloom run --set`.
"""
from ._analyses import Findings, analyse
from ._codec import Codec, decode, encode
from ._components import component
from ._components.draws import Random
from ._errors import Error, InputError
from ._figures import Figure
from ._results import Results, load
from ._running import Interrupted, Progress, rare, run
from ._stage import Stage
from ._table import Table

__all__ = ["run", "rare", "load", "analyse", "encode", "decode", "component",
           "Codec", "Stage", "Results", "Findings", "Table", "Figure", "Progress", "Random",
           "Error", "InputError", "Interrupted"]
