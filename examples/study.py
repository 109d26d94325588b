"""How much does clipping the received samples gain against impulsive noise?

The channel and the clipper are written here. The code, its decoder and the search are linkloom's.
Run it again, or with another variant, and it simulates only what is missing.
"""
import numpy as np

import linkloom


@linkloom.component("channel", "impulsive")
def impulsive(x, n0, random, percent=1.0, strength=100.0):
    """Gaussian noise that is now and then much stronger. Its mean power is still N0."""
    is_hit = random.uniform(x.shape) < percent / 100
    quiet = n0 / (1 + percent / 100 * (strength - 1))
    return x + random.noise(x, np.where(is_hit, strength * quiet, quiet))


@linkloom.component("limiter", "clipper")
def clipper(y, level=1.2):
    """Limits each sample, so that an impulse cannot outweigh its neighbours."""
    return y.clip(-level, level)


LINK = """
name: Clipping against impulsive noise
ebn0_db: auto
target: {fer: 0.05}
until: {frame_errors: 100}
chain:
  - source:    {bits: 100}
  - encoder:   {type: convolutional, feedforward: [7, 5]}
  - modulator: bpsk
  - channel:   impulsive
  - limiter:   none
compare:
  plain: {}
  clipped: {limiter: clipper}
sweep: {channel.percent: [0.5, 1, 2, 5]}
"""

if __name__ == "__main__":
    results = linkloom.run(LINK, out="clipping")
    print(results.targets)
    for row in results.verdict:
        print(f"{row['channel.percent']}% of the samples hit: clipping gains "
              f"{-row['gap_high']:.1f} to {-row['gap_low']:.1f} dB")
    print("the figures are in clipping/report.html")
