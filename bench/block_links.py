"""Links with block codes, BPSK and AWGN, each as both programs are asked for it."""
from dataclasses import dataclass

from code_files import FOLDER


@dataclass(frozen=True)
class BlockLink:
    title: str
    ebn0_db: float
    pipeline: str
    overrides: tuple[str, ...]
    aff3ct_code: str  # the fastest arguments that are known for it
    target: float  # our speed, as a multiple of AFF3CT's

    def __str__(self) -> str:
        return f"{self.title}, {self.ebn0_db:g} dB"

    def our_overrides(self) -> tuple[str, ...]:
        return (f"ebn0_db={self.ebn0_db}", *self.overrides)

    def aff3ct_arguments(self) -> str:
        return (f"{self.aff3ct_code} -m {self.ebn0_db} -M {self.ebn0_db} "
                "--src-implem FAST --chn-implem FAST --mdm-implem FAST")


# Without --enc-type, AFF3CT would send only zeros.
LDPC = f"-C LDPC --dec-h-path {FOLDER}/wifi-648-540.alist --enc-type LDPC_QC --dec-simd INTER -i 10"
POLAR = ("-C POLAR -N 1024 --dec-implem FAST --enc-fb-gen-method FILE "
         f"--enc-fb-awgn-path {FOLDER}/nr-1024.pc")
# Its -K counts the CRC.
POLAR_LIST = (f"{POLAR} -K 523 --crc-type 11-5G --crc-implem FAST -L 8 --dec-simd INTRA "
              "--dec-polar-nodes {R0,R0L,R1,REP,REPL,SPC_4}")

BLOCK_LINKS = {
    "min-sum": BlockLink(
        "Wi-Fi (648, 540), at most 10 iterations of layered min-sum scaled by 0.75", 4,
        "ldpc.yaml", (),
        f"{LDPC} --dec-type BP_HORIZONTAL_LAYERED_LEGACY --dec-implem NMS --dec-norm 0.75 "
        "-p 16 --qnt-implem FAST --qnt-bits 6 --qnt-dec 2", target=6),
    "sum-product": BlockLink(
        "Wi-Fi (648, 540), at most 10 iterations of layered sum-product", 4, "ldpc.yaml",
        ("decoder.check_node=sum-product",),
        f"{LDPC} --dec-type BP_HORIZONTAL_LAYERED --dec-implem SPA", target=4),
    "polar": BlockLink(
        "polar (1024, 512) in NR's order, successive cancellation", 2.5, "block.yaml",
        ("source.bits=512", "encoder={type: polar, length: 1024}"),
        f"{POLAR} -K 512 --dec-type SC --dec-simd INTER", target=6),
    "polar-list": BlockLink(
        "polar (1024, 512) with NR's CRC11, list 8", 2, "polar_list.yaml", (),
        f"{POLAR_LIST} --dec-type SCL", target=3),
    "polar-adaptive": BlockLink(
        "polar (1024, 512) with NR's CRC11, adaptive list up to 8", 2, "polar_list.yaml",
        ("polar.adaptive=true",), f"{POLAR_LIST} --dec-type ASCL", target=4),
    "bch": BlockLink(
        "BCH (1023, 923)", 5.5, "block.yaml", (),
        "-C BCH -N 1023 -K 923 -T 10 --enc-simd INTER --dec-implem FAST -p 16 --qnt-implem FAST",
        target=5),
    "reed-solomon": BlockLink(
        "Reed-Solomon (255, 223)", 6, "block.yaml",
        ("source.bits=1784", "encoder={type: reed-solomon, length: 255}"),
        "-C RS -N 255 -K 223 -T 16", target=5),
}
