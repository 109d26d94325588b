# Multipath and independent carriers spoil the users' orthogonality. In a loop, the despreader takes
# the decoded users out again.
name: Soft cancellation in MC-CDMA and OCC-CDMA
ebn0_db: [2, 4, 6]
until: {frame_errors: 100, max_frames: 640}
iterate: {passes: 4}
chain:
  - source:      {bits: 254, users: 4}
  - encoder:     {type: convolutional, feedforward: [7, 5]}
  - interleaver: {type: random, per_frame: true}
  - modulator:   {type: qam, order: 4}
  - spreader:    {type: mc, length: 4, subcarriers: 32, prefix: 3}
  - channel:     {type: multipath, paths: 4, doppler: 0.002}
  - decoder:     bcjr
sweep:
  iterate.passes: [1, 4]
compare:
  mc:  {}
  occ: {spreader: {type: occ, length: 16}, channel: {type: rayleigh, doppler: 0.002}}
