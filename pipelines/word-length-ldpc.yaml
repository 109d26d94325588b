name: How many bits the LLRs and messages of an LDPC decoder need
ebn0_db: {from: 1, to: 2.5, step: 0.25}
until: {frame_errors: 100, max_frames: 2e4}
target: {fer: 1e-2}
chain:
  - source:      {type: random, bits: 972}
  - encoder:     {type: ldpc, standard: wifi, length: 1944}
  - modulator:   bpsk
  - channel:     awgn
  - demodulator: {quantize: {bits: 5, fraction: 1}}
  - decoder:     {type: ldpc, check_node: {type: min-sum, offset: 0.5}, sum_bits: 8}
sweep:
  demodulator.quantize.bits: [4, 5, 6]    # the messages have as many, unless message_bits is given
