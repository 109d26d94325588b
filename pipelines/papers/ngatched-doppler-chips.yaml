# Ngatched 5.4, figures 5.3 and 5.4, with the chips of all users in place of the Gaussian model.
name: Turbo-coded DS-CDMA by Doppler rate, chip by chip
ebn0_db: [-7, -6.5, -6.2, -5.9, -5, -4.5, -4.1, -3.8]
until: {frame_errors: 50, max_frames: 8000}
target: {ber: 1e-4}
chain:
  - source:    {type: random, bits: 1024}
  - encoder:   {type: turbo, feedback: 13, feedforward: 15, interleaver: random}
  - modulator: bpsk
  - spreader:  {type: ds, code: gold, length: 63, users: 10, asynchronous: true}
  - channel:   {type: multipath, paths: 6, decay: 0, doppler: 0.01, normalize: first}
sweep:
  channel.decay: [0, 0.2]
compare:
  Doppler 0.01:  {}
  Doppler 0.001: {channel.doppler: 0.001, ebn0_db: [-7, -6, -5, -4.2, -3, -2]}
  Doppler 0.1:   {channel.doppler: 0.1, ebn0_db: [-7, -6.75, -6.6, -6.4, -5, -4.75, -4.6, -4.4, -4.2]}
