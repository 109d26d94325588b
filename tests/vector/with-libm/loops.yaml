ebn0_db: 3
until: {min_frames: 70, max_frames: 70}
iterate: {passes: 3}
chain:
  - &data {source: {type: random, bits: 60}}
  - &code {encoder: {type: convolutional, feedforward: [7, 5]}}
  - &order {interleaver: {type: random, per_frame: true}}
  - modulator: {type: psk, order: 8, labels: natural}
  - channel:   awgn
  - &bcjr {decoder: bcjr}
compare:
  demodulator: {}
  map: {channel: &echoes {type: isi, taps: [0.8, 0.6]}}
  mmse:
    chain: [*data, *code, *order, modulator: bpsk, channel: *echoes, equalizer: mmse, *bcjr]
  users:
    chain:
      - source: {type: random, bits: 60, users: 3}
      - *code
      - *order
      - modulator:  bpsk
      - spreader:   {type: ds, code: random, length: 4}
      - channel:    awgn
      - despreader: mmse
      - *bcjr
