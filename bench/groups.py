"""What the benchmark compares."""
from collections.abc import Callable
from dataclasses import dataclass, replace

import aff3ct
from block_links import BLOCK_LINKS, BlockLink
from code_files import FOLDER, LONG_LENGTHS
from edges import print_edge_limit, print_growth
from limit import print_limit
from links import Link
from precision_loss import print_losses
from python_share import print_python_share
from rare_times import print_rare_times
from runs import Bench, Row
from speeds import print_race, print_speeds
from stage_times import print_profile, print_savings
from start_up import print_start_up
from uncoded_share import print_uncoded_shares

MULTIUSER = "../pipelines/multiuser-loop.yaml"


@dataclass(frozen=True)
class Group:
    title: str
    rows: list[Row]
    report: Callable[[Bench, list[Row]], None] = print_speeds


def peer_group(link: Link, ours: str, theirs: str, target: float, max_fer: float = 1) -> Group:
    """Our precision against one of AFF3CT's. Without it, against IT++ and with no target."""
    rows = [Row(f"linkloom {ours}", overrides=link.overrides(ours))]
    if link.is_exact:
        rows = [Row(f"linkloom {siso}", overrides=(*link.overrides(ours), f"decoder.siso={siso}"))
                for siso in ("log-map", "map")]
    if aff3ct.named_program():
        rows = [Row(f"AFF3CT {theirs}", aff3ct_arguments=aff3ct.candidates(link, theirs)),
                *(replace(row, overrides=row.overrides + aff3ct.matching_overrides(link),
                          target=target if row == rows[0] else 0, max_fer=max_fer) for row in rows)]
    else:
        rows = [Row("IT++", peer=link.itpp_command()), *rows]
    return Group(f"{link}, precision: {ours}", rows, print_race)


def block_group(link: BlockLink) -> Group:
    """Our automatic precision against AFF3CT. Without it, our speed alone."""
    ours = Row("linkloom", link.pipeline, link.our_overrides(), target=link.target)
    theirs = Row("AFF3CT", aff3ct_arguments=(link.aff3ct_arguments(),))
    return Group(str(link), [theirs, ours] if aff3ct.named_program() else [ours], print_race)


def largest_block_rows() -> list[Row]:
    link = ("ebn0_db=0.6", "source.bits=8448", "encoder={type: ldpc, standard: nr, length: 25344}",
            "decoder.iterations=20")
    min_sum = "decoder.check_node={type: min-sum, offset: 0.5}"
    return [Row("no code", "block.yaml", ("source.bits=25344", "encoder=none")),
            Row("sum-product", "ldpc.yaml", (*link, "decoder.check_node=sum-product")),
            *(Row(f"min-sum {precision}", "ldpc.yaml",
                  (*link, min_sum, f"decoder.precision={precision}"))
              for precision in ("int16", "int8"))]


def growth_rows() -> list[Row]:
    codes = {"quasi-cyclic": f"matrix: {FOLDER}/long-{{0}}.qc",
             "random (3, 6)": "degrees: [3, 6], construction: random, length: {0}"}
    return [Row(f"{name} {n_bits}", "ldpc.yaml",
                ("ebn0_db=2", "decoder.stop=fixed", f"source.bits={n_bits // 2}",
                 f"encoder={{type: ldpc, {code.format(n_bits)}}}"))
            for name, code in codes.items() for n_bits in LONG_LENGTHS]


def user_rows(despreader: str, length: int) -> list[Row]:
    return [Row(f"{despreader}, {n_users} users", MULTIUSER,
                (f"source.users={n_users}", f"spreader.length={length}",
                 f"despreader={despreader}", "iterate.passes=4"))
            for n_users in (6, 60)]


def receiver_rows() -> list[Row]:
    def shipped(label: str, name: str, point: str, variant: str = "") -> Row:
        return Row(label, f"../pipelines/{name}.yaml", (point, f"compare={{one: {{{variant}}}}}"))

    return [shipped("Viterbi", "convolutional", "ebn0_db=3"),
            shipped("OCC-CDMA", "occ-fading", "ebn0_db=10"),
            Row("MC-CDMA", "../pipelines/mc-combining.yaml",
                ("ebn0_db=12", "sweep={despreader.combining: [mmse]}")),
            shipped("equalizer: map", "turbo-equalisation", "ebn0_db=4"),
            shipped("equalizer: mmse", "turbo-equalisation", "ebn0_db=4", "equalizer: mmse"),
            shipped("BICM-ID", "bicm-id", "ebn0_db=5"),
            shipped("HARQ", "harq", "esn0_db=1")]


def stop_rows(link: Link) -> list[Row]:
    decoders = {precision: link.overrides(precision) for precision in PRECISIONS}
    decoders["log-map"] = replace(link, siso="log-map").overrides("auto")
    scales = [0.6, 0.6, 0.7, 0.7, 0.75, 0.75, 0.8, 0.8, 0.8, 0.8, 0.85, 0.85, 0.9]
    decoders["scales"] = (*link.overrides("int16"), f"decoder.scale={scales}")
    return [Row(label, overrides=(*overrides, f"decoder.stop={rule}"), target=0.8)
            for label, overrides in decoders.items() for rule in ("fixed", "ihda")]


def code_rows(*decoder: str) -> list[Row]:
    def typed(feedback: int, feedforward: int) -> str:
        polynomials = f"feedback: {feedback}, feedforward: {feedforward}"
        return f"encoder={{type: turbo, {polynomials}, interleaver: umts}}"

    return [
        Row("standard: umts", "umts.yaml", decoder),
        Row("13/15, 8 states", "umts.yaml", (typed(13, 15), *decoder)),
        Row("15/17, 8 states", "umts.yaml", (typed(15, 17), *decoder)),
        Row("23/33, 16 states", "umts.yaml", (typed(23, 33), *decoder)),
    ]


def fading_rows(*decoder: str) -> list[Row]:
    return [Row(label, overrides=("source.bits=1024", "ebn0_db=2.5", f"channel={kind}", *decoder))
            for label, kind in (("AWGN", "{type: awgn}"),
                                ("independent", "{type: rayleigh}"),
                                ("Doppler 0.01", "{type: rayleigh, doppler: 0.01}"),
                                ("Doppler 0.1", "{type: rayleigh, doppler: 0.1}"))]


def loss_rows(*decoder: str) -> list[Row]:
    def random_order(polynomials: str = "feedback: 13, feedforward: 15") -> str:
        return f"encoder={{type: turbo, {polynomials}, interleaver: random}}"

    rate_3_4 = 'encoder.puncture=["111111", "100000", "000100"]'
    short, fading, weak = "source.bits=40", "channel=rayleigh", "feedback: 7, feedforward: 5"
    links = (
        ("UMTS 40", "2, 3", short),
        ("UMTS 1024", "0.4, 0.6"),
        ("LTE 6144", "0.4, 0.5", "source.bits=6144", "encoder.standard=lte"),
        ("UMTS 1024, Rayleigh", "1.6, 2", fading),
        ("UMTS 1024, rate 3/4", "2.4, 2.8", rate_3_4),
        ("UMTS 1024, 64-QAM", "4, 4.4", "modulator={type: qam, order: 64}"),
        ("serial 400", "0.8, 1.2", "source.bits=400",
         "encoder={type: sccc, standard: 3gpp-proposal}"),
        ("superorthogonal 196", "-0.3, 0.2", "source.bits=196", "encoder=superorthogonal"),
        ("floor: UMTS 40", "3.5, 4.5", short),
        ("floor: UMTS 40, Rayleigh", "5, 6.5", short, fading),
        ("floor: random 1024", "1.5, 2", random_order()),
        ("floor: 7/5, random 200", "3, 4", "source.bits=200", random_order(weak)),
        # Weak codes still lose frames where LLRs are as large as deep in a good code's floor.
        ("strong LLRs: 7/5", "4, 5", short, random_order(weak)),
        ("strong LLRs: 7/5, Rayleigh", "6.5, 8", short, random_order(weak), fading),
        ("strong LLRs: 7/5, rate 3/4", "7, 8", short, random_order(weak), rate_3_4))
    return [Row(label, "precision.yaml", (f"ebn0_db=[{points}]", *overrides, *decoder))
            for label, points, *overrides in links]


# In float, `map` gives log-MAP's LLRs several times as fast.
AGAINST_MAP = ("compare={float: {decoder.siso: map}, int16: {decoder.precision: int16}, "
               "int8: {decoder.precision: int8}}")
FADING = "LTE, 1024 bits, 6 iterations of max-log-MAP scaled by 0.75, 2.5 dB"
LTE = Link("lte", 6144, 0.7)  # that of lte.yaml
ITPP = Row("IT++", peer=LTE.itpp_command())
STOPPING = Link("lte", 6144, 1.0, n_iterations=8)
EXAMPLE = "../pipelines/umts-awgn.yaml"
PRECISIONS = ("int8", "int16", "float")
UMTS = "1024 bits, the UMTS interleaver, 0.7 dB, 6 iterations"
CDMA = "10 asynchronous users, Gold 63, 6 paths, Doppler 0.01"

GROUPS = {
    "peer-int8": peer_group(LTE, "int8", "int8", target=5, max_fer=1e-2),
    "peer-int16": peer_group(LTE, "int16", "int16", target=5),
    "peer-float": peer_group(LTE, "float", "float", target=3.5),
    "peer-log-map": peer_group(Link("lte", 6144, 0.5, siso="log-map"), "auto", "float", target=60),
    "peer-ccsds": peer_group(Link("ccsds", 1784, 0.4, n_iterations=10, siso="log-map"),
                             "auto", "float", target=100),
    "peer-rayleigh": peer_group(Link("lte", 1024, 2, channel="rayleigh"),
                                "auto", "float", target=6),
    "peer-short": peer_group(Link("lte", 40, 3), "auto", "int16", target=7),
    **{f"peer-{name}": block_group(link) for name, link in BLOCK_LINKS.items()},
    "nr-limit": Group("NR's largest LDPC block, 8448 bits at rate 1/3, at most 20 layered "
                      "iterations, 0.6 dB", largest_block_rows(), print_edge_limit),
    "edges": Group("long LDPC codes of rate 1/2, 10 iterations of layered min-sum", growth_rows(),
                   print_growth),
    "early-stop": Group(f"{STOPPING}, with and without stop: ihda", stop_rows(STOPPING),
                        print_savings),
    "avx512": Group(f"{LTE}, int8",
                    [Row("avx2", isa="avx2"), Row("avx512", isa="avx512", target=1.4)], print_race),
    "threads": Group(f"{LTE}, int8",
                     [Row("1 thread"), Row("2 threads", threads=2, target=1.9)], print_race),
    "limit": Group(
        f"{LTE}, and with log-MAP",
        [*(Row(name, overrides=LTE.overrides(name)) for name in PRECISIONS),
         Row("log-MAP", overrides=replace(LTE, siso="log-map").overrides("auto"))],
        print_limit,
    ),
    "no-code": Group(
        "the block codes of the peer groups, beside BPSK over AWGN without a code",
        [Row("no code", "block.yaml", ("source.bits=1024", "encoder=none")),
         *(Row(name, link.pipeline, link.our_overrides()) for name, link in BLOCK_LINKS.items())],
        print_uncoded_shares,
    ),
    "receivers": Group("one point of each of several shipped pipelines", receiver_rows()),
    "start-up": Group(
        "pipelines/umts-awgn.yaml, from the start of the process",
        [Row("first row", EXAMPLE, target=50),
         Row("first frame", EXAMPLE, ("until.max_frames=1",), target=50)],
        print_start_up,
    ),
    "precision": Group(
        str(LTE),
        [ITPP] + [Row(name, overrides=(f"decoder.precision={name}",)) for name in PRECISIONS],
        print_race,
    ),
    "loss": Group("integers against float, 8 iterations of max-log-MAP scaled by 0.75",
                  loss_rows("decoder.siso=max-log-map", "decoder.scale=0.75"), print_losses),
    "loss-log-map": Group("integers against float, 8 iterations of log-MAP",
                          loss_rows(AGAINST_MAP),
                          print_losses),
    "isa": Group(
        f"{LTE}, int8",
        [ITPP] + [Row(name, isa=name) for name in ("c", "sse4", "avx2", "avx512")],
        print_race,
    ),
    "codes": Group(f"{UMTS} of max-log-MAP scaled by 0.75, automatic precision", code_rows()),
    "codes-log-map": Group(
        f"{UMTS} of log-MAP, float",
        code_rows("decoder.siso=log-map", "decoder.scale=1", "decoder.precision=float"),
    ),
    "frame-length": Group(
        "the LTE polynomials with a random interleaver, 6 iterations, int8, 0.7 dB",
        [Row(f"{bits} bits", overrides=(
            f"source.bits={bits}",
            "encoder={type: turbo, feedback: 13, feedforward: 15, interleaver: random}"))
         for bits in (6144, 19200, 61440, 192000, 614400)],
    ),
    "shared-stages": Group(
        f"{UMTS}, four decoders compared",
        [Row("compare", "umts.yaml", ("compare={a: {}, b: {decoder.scale: 1}, "
                                      "c: {decoder.iterations: 4}, d: {decoder.siso: log-map}}",))],
        print_profile,
    ),
    "fading": Group(f"{FADING}, int8", fading_rows()),
    "fading-auto": Group(f"{FADING}, automatic precision", fading_rows("decoder.precision=auto")),
    "cdma": Group(
        f"{CDMA}, 1024 uncoded bits, 10 dB",
        [Row("plain loop", peer=("plain-cdma",)),
         Row("chips", "cdma.yaml", ("spreader.model=chips",)),
         Row("linkloom", "cdma.yaml", target=40)],
    ),
    "multiuser": Group(
        "pipelines/multiuser-loop.yaml: 12 users on 8 chips, 8 passes",
        [Row("plain, log-MAP", peer=("plain-multiuser",)),
         Row("plain, MAP", peer=("plain-multiuser", "map")),
         Row("linkloom", MULTIUSER, target=10)],
        print_race,
    ),
    "loop-stop": Group("that link at 6 dB, with and without a stop rule",
                       [Row(rule, MULTIUSER, ("ebn0_db=6", f"iterate.stop={rule}"))
                        for rule in ("fixed", "hda", "genie")]),
    "users-8": Group("that link with 4 passes; Mb/s are of one user",
                     user_rows("pic", 8) + user_rows("mmse", 8)),
    "users-64": Group("that link with 64 chips and 4 passes; Mb/s are of one user",
                      user_rows("pic", 64) + user_rows("mmse", 64)),
    "python": Group(
        "Codec and Stage on batches of 4 Mb, against the library's own call",
        [Row("turbo encode", target=0.8), Row("turbo decode", target=0.8),
         Row("LDPC encode", "ldpc.yaml", target=0.8), Row("LDPC decode", "ldpc.yaml", target=0.8),
         *(Row(f"16-QAM {stage}", overrides=("modulator={type: qam, order: 16}",), target=0.8)
           for stage in ("modulator", "channel", "demodulator"))],
        print_python_share,
    ),
    "rare": Group(
        "error rates too low to count, on two threads",
        [Row(f"UMTS {bits}", "umts.yaml",
             (f"source.bits={bits}", "decoder.iterations=8", f"ebn0_db={db}"),
             threads=2, target=seconds)
         for bits, db, seconds in [(40, 9, 10), (400, 6, 0), (1024, 3.9, 60), (5114, 2.75, 0)]]
        + [Row(f"Wi-Fi (648, 324), {name}", "ldpc.yaml",
               ("source.bits=324", "decoder.iterations=20", "ebn0_db=5.3", *rule),
               threads=2, target=60)
           for name, rule in [("min-sum", ()),
                              ("sum-product", ("decoder.check_node=sum-product",))]],
        print_rare_times,
    ),
    "cdma-memory": Group(
        f"{CDMA}, a turbo code of 60000 bits, 3 dB",
        [Row("known gains", "cdma_turbo.yaml"),
         Row("pilots", "cdma_turbo.yaml", ("estimator={type: pilot}",))],
    ),
}
