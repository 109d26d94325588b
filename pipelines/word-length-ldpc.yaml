name: How many bits the messages of an LDPC decoder need
ebn0_db: {from: 1, to: 3, step: 0.25}
until: {frame_errors: 100, max_frames: 2e4}
target: {fer: 1e-2}
chain:
  - source:      {type: random, bits: 972}
  - encoder:     {type: ldpc, standard: wifi, length: 1944}
  - modulator:   bpsk
  - channel:     awgn
  - demodulator: {quantize: {bits: 6, fraction: 2}}
  - decoder:     {type: ldpc, check_node: {type: min-sum, offset: 0.5}, sum_bits: 8}
sweep:
  decoder.message_bits: [4, 5, 6]
