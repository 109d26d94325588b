name: @NAME@ against the exact demodulator, in a loop with the decoder
ebn0_db: [3, 4, 5]
until: {frame_errors: 200, max_frames: 2000}
iterate: {passes: 4}
chain:
  - source:      {type: random, bits: 118}
  - encoder:     {type: convolutional, feedforward: [7, 5]}
  - interleaver: random
  - modulator:   {type: psk, order: 8, labels: natural}
  - channel:     awgn
  - decoder:     bcjr
compare:
  psk: {demodulator: psk}
  @NAME@: {demodulator: @NAME@}
