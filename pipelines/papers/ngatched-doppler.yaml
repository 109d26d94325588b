# Ngatched 5.4, figures 5.3 and 5.4, with the Gaussian model of the thesis.
name: Turbo-coded DS-CDMA by Doppler rate
ebn0_db: {from: -7, to: 2, step: 1}
until: {frame_errors: 50, max_frames: 2e4}
target: {ber: 1e-4}
chain:
  - source:    {type: random, bits: 1024}
  - encoder:   {type: turbo, feedback: 13, feedforward: 15, interleaver: random}
  - modulator: bpsk
  - spreader:  {type: ds, code: gold, length: 63, users: 10, asynchronous: true, model: gaussian}
  - channel:   {type: multipath, paths: 6, decay: 0, doppler: 0.01, normalize: first}
sweep:
  channel.decay: [0, 0.2]
compare:
  Doppler 0.01:  {ebn0_db: {from: -7, to: -2, step: 0.5}}
  Doppler 0.001: {channel.doppler: 0.001}
  Doppler 0.1:   {channel.doppler: 0.1, ebn0_db: {from: -7.5, to: -4, step: 0.25}, until.max_frames: 1e4}
