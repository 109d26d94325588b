# linkloom 0.1.0 saved by-esn0.json from this, and by-ebn0.json with --set ebn0_db=4.
esn0_db: 4
until: {max_frames: 10}
chain:
  - source: {bits: 100}
  - modulator: bpsk
  - spreader: {type: mc, length: 1, subcarriers: 64, prefix: 32}
  - channel: awgn
