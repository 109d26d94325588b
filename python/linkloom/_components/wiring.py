"""The `configure` of a function: takes the ports that it names, and gives those that it returns."""
from __future__ import annotations

import ctypes
from typing import Any

import numpy as np

from .. import _plugin_h as h
from .._errors import InputError
from . import returned, trials
from .alphabet import alphabet_of_modulator, points_of
from .definition import PRIORS, Definition, Signature
from .kinds import SAMPLES
from .lanes import Port
from .parameters import values_of
from .plan import FunctionPlan, Plan
from .services import Services

_ANY_TYPE = h.BITS | SAMPLES | h.LLRS


def _take_inputs(host: Services, plan: FunctionPlan, name: str, types: int) -> None:
    wants, is_estimator = plan.signature.wants, plan.kind == "estimator"
    if types:
        plan.inputs[name] = data = host.take(name, types, h.ANY_AXES | h.PEEK * is_estimator)
        plan.n_taken, plan.type_taken = data.length, data.type
    for each in ("gain", "variance", "extrinsic_variance"):
        if each in wants or (is_estimator and each == "gain"):  # which it replaces
            plan.inputs[each] = host.take(each, SAMPLES, h.OPTIONAL | h.ANY_AXES)
    if "sent" in wants:
        plan.inputs["sent"] = host.take("sent", _ANY_TYPE, h.ANY_AXES)
    if "llrs" in wants and plan.type_taken != h.LLRS:
        raise InputError("it takes llrs, but gets bits", 'give the decoder "output: llrs"')


def _length_to_give(host: Services, plan: FunctionPlan) -> int:
    """That of what went into its partner, or for a way back into its stage."""
    alphabet = host.find(h.ALPHABET_ID, h.ll_alphabet)
    if known := host.forward or host.partner:
        return known.n_taken
    if plan.kind != "decoder" and alphabet and points_of(alphabet) is not None:
        return int(alphabet.n_bits if plan.kind == "demodulator" else alphabet.n_symbols)
    if "sent" not in plan.inputs:
        plan.inputs["sent"] = host.take("sent", _ANY_TYPE, h.ANY_AXES | h.OPTIONAL)
    if not plan.inputs["sent"].length:
        raise InputError("only a simulation can tell it its length",
                         "work that out from the shape of its input")
    return plan.inputs["sent"].length


def _settle_facts(host: Services, plan: FunctionPlan) -> None:
    wants = plan.signature.wants
    if "length" in wants:
        plan.facts["length"] = _length_to_give(host, plan)
    if "points" in wants:
        alphabet = host.find(h.ALPHABET_ID, h.ll_alphabet)
        plan.facts["points"] = points_of(alphabet) if alphabet else None
        if plan.facts["points"] is None:
            raise InputError("it needs the modulator's points, but that lists none",
                             "give the demodulator a way_back of its own" if host.forward else
                             "use a modulator that maps a few bits at a time to one symbol")
    if "delays" in wants:
        medium = host.find(h.MEDIUM_ID, h.ll_medium)
        plan.facts["delays"] = np.array(medium.delays[:medium.n_paths] if medium else [0])


def _inherit(plan: FunctionPlan, owner: Plan | None) -> None:
    for name in plan.signature.inherited:
        if not owner or name not in owner.values:
            raise InputError(f'linkloom has nothing to pass as "{name}"',
                             "an argument without a default or a type must be one that the host "
                             "knows, or a parameter of the Python function that this one undoes")
        plan.values[name] = owner.values[name]


def _give(host: Services, plan: FunctionPlan, name: str, port: Port) -> None:
    plan.outputs[name] = port
    host.give(plan, name, port)


def _port_of(plan: FunctionPlan, name: str, kind: int, arrays: returned.Arrays) -> Port:
    return returned.port_for(name, kind, arrays[name],
                             [*plan.outputs.values(), *plan.inputs.values()])


def _give_data(host: Services, plan: FunctionPlan, arrays: returned.Arrays) -> None:
    names = [name for name in ("data", "llrs") if name in arrays]
    if len(names) != 1:
        raise InputError('it must return either "data" or "llrs"',
                         f"its dict has: {', '.join(arrays)}")
    kind = returned.type_of_signal(plan.kind, names[0], arrays[names[0]], plan.type_taken)
    port = _port_of(plan, names[0], kind, arrays)
    alphabet = host.find(h.ALPHABET_ID, h.ll_alphabet) if plan.kind == "demodulator" else None
    if (alphabet and points_of(alphabet) is not None and
            port.length == alphabet.n_symbols * alphabet.symbol_bits):
        plan.n_padding = port.length - alphabet.n_bits
    _give(host, plan, "data", port._replace(length=port.length - plan.n_padding))


def _give_extrinsic(host: Services, plan: FunctionPlan, arrays: returned.Arrays) -> None:
    if "extrinsic" not in arrays:
        raise InputError("the loop cannot close, as it returns no extrinsics",
                         'return {"data": ..., "extrinsic": ...}, with what all the other LLRs '
                         "tell of each one that it took")
    port = _port_of(plan, "extrinsic", h.LLRS, arrays)
    if port.length != plan.n_taken:
        raise InputError(f"it takes {plan.n_taken} LLRs, but gives {port.length} extrinsics",
                         "give one for each")
    _give(host, plan, "extrinsic", port)


def _give_the_rest(host: Services, plan: FunctionPlan, arrays: returned.Arrays) -> None:
    for name, array in arrays.items():
        if name in returned.CHANNEL_STATE and plan.kind != "sink":
            is_complex = name == "gain" and array.dtype.kind == "c"
            kind = h.COMPLEX_SAMPLES if is_complex else h.REAL_SAMPLES
            _give(host, plan, name, _port_of(plan, name, kind, arrays))
        elif name not in returned.SIGNALS or plan.kind == "sink":
            plan.statistics[name] = returned.width_of_statistic(name, array)
            host.count(name, plan.statistics[name])
    for name, port in plan.outputs.items():
        returned.check_llrs_are_no_bits(name, port, plan.output(name, arrays))


def _take_priors(host: Services, plan: FunctionPlan) -> None:
    """Their type and length follow from the output."""
    data = plan.outputs.get("data")
    for name in PRIORS:
        if name in plan.signature.wants:
            is_of_bits = name == PRIORS[0] and data and data.type == h.LLRS
            plan.inputs[name] = host.take(name, h.LLRS if is_of_bits else SAMPLES, h.OPTIONAL)


def _offer_medium(host: Services, definition: Definition, plan: FunctionPlan) -> None:
    if earlier := host.find(h.MEDIUM_ID, h.ll_medium):
        raise InputError(f"it cannot follow the {earlier.channel.decode()}",
                         "each channel that takes the noise level adds all of the noise: keep one")
    fades = "gain" in plan.outputs
    host.offer(plan, h.MEDIUM_ID, h.ll_medium(
        size=ctypes.sizeof(h.ll_medium), channel=str(definition).encode(),
        n_antennas=dict(plan.outputs["data"].axes).get(b"antenna", 1), n_paths=1,
        delays=(ctypes.c_size_t * 1)(0), powers=(ctypes.c_double * 1)(1), fades=fades,
        carriers_fade_alike=not fades, doppler=-1 if fades else 0, steady_share=not fades))


def _offer_extensions(host: Services, definition: Definition, plan: FunctionPlan) -> None:
    if plan.kind == "modulator" and (alphabet := alphabet_of_modulator(plan)):
        host.offer(plan, h.ALPHABET_ID, alphabet)
    if plan.kind == "channel" and plan.signature.wants_noise_level:
        _offer_medium(host, definition, plan)
    if plan.kind == "estimator":
        host.offer(plan, h.ESTIMATION_ID, h.ll_estimation(ctypes.sizeof(h.ll_estimation), False))


def _finish(host: Services, plan: FunctionPlan, tried: set[Any]) -> Plan:
    variance = plan.inputs.get("variance")
    host.config.ignores_noise_level = not (plan.signature.wants_noise_level or
                                           (variance and not variance.length))
    host.config.state_bytes = ctypes.sizeof(h.ll_point)
    setting = (id(plan.signature), repr(plan.values), *plan.inputs.items())
    if setting not in tried:  # each user, block and variant is wired anew
        trials.check_frames_stand_alone(plan)
        if trials.uses_own_prior(plan):
            host.warn("the LLR of a bit follows that bit's own prior, so the decoder would take "
                      "its own opinion for new evidence\nleave that prior out, or subtract it")
        tried.add(setting)
    return plan


def wire_function(host: Services, definition: Definition, tried: set[Any]) -> Plan:
    kind, signature = definition.kind_name, definition.forward
    alone = {"sink": definition.name, "estimator": "gain"}.get(kind, "data")
    plan = FunctionPlan(kind, signature, alone)
    plan.values = values_of(signature.parameters, host.config.parameters.contents)
    _inherit(plan, host.partner)
    _take_inputs(host, plan, "data", definition.kind.takes)
    _settle_facts(host, plan)
    arrays = trials.call(plan)
    if kind != "sink" and (kind != "estimator" or "data" in arrays):
        _give_data(host, plan, arrays)
    if host.config.is_asked_for_extrinsic:
        _give_extrinsic(host, plan, arrays)
    _give_the_rest(host, plan, arrays)
    _take_priors(host, plan)
    _offer_extensions(host, definition, plan)
    if definition.kind.role in (h.ROLE_CHANNEL, h.ROLE_RECEIVE):
        # LLRs may now be of any size, so a decoder must not clip them to fit its integers.
        host.propose(h.PRECISION_TOPIC, h.FLOAT)
    return _finish(host, plan, tried)


def wire_way_back(host: Services, signature: Signature, tried: set[Any]) -> Plan:
    assert host.forward
    plan = FunctionPlan("way back", signature, "extrinsic")
    _inherit(plan, host.forward)
    _take_inputs(host, plan, "extrinsic", SAMPLES | h.LLRS)
    _settle_facts(host, plan)
    arrays = trials.call(plan)
    if "extrinsic" not in arrays:
        raise InputError('its way back returns no "extrinsic"', "give the array that name")
    kind = h.COMPLEX_SAMPLES if arrays["extrinsic"].dtype.kind == "c" else h.REAL_SAMPLES
    _give(host, plan, "extrinsic", _port_of(
        plan, "extrinsic", kind if host.forward.type_taken & SAMPLES else h.LLRS, arrays))
    _give_the_rest(host, plan, arrays)
    return _finish(host, plan, tried)
