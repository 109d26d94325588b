name: @NAME@ against the MMSE equalizer, in a loop with the decoder
ebn0_db: [3, 4, 5]
until: {frame_errors: 200, max_frames: 2000}
iterate: {passes: 4}
chain:
  - source:      {type: random, bits: 118}
  - encoder:     {type: convolutional, feedforward: [7, 5]}
  - interleaver: random
  - modulator:   bpsk
  - channel:     {type: isi, taps: [0.8, 0.5, 0.3]}
  - decoder:     bcjr
compare:
  mmse: {equalizer: mmse}
  @NAME@: {equalizer: @NAME@}
