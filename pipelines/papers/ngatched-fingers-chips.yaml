# Ngatched 5.4, figures 5.5 and 5.6, with the chips of all users in place of the Gaussian model.
# Powers that sum to 1 would only shift the curves: by 7.78 dB with decay 0, and 5.86 dB with 0.2.
name: Turbo-coded DS-CDMA by RAKE fingers and delay profile, chip by chip
ebn0_db: {from: -7, to: 4, step: 1}
until: {frame_errors: 100, max_frames: 2000}
target: {ber: 3e-3}
chain:
  - source:    {type: random, bits: 1024}
  - encoder:   {type: turbo, feedback: 13, feedforward: 15, interleaver: random}
  - modulator: bpsk
  - spreader:  {type: ds, code: gold, length: 63, users: 10, asynchronous: true}
  - channel:   {type: multipath, paths: 6, decay: 0, doppler: 0.001, normalize: first}
sweep:
  despreader.fingers: [2, 4, 6]
compare:
  decay 0:   {}
  decay 0.2: {channel.decay: 0.2}
