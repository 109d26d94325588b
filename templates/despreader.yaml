name: @NAME@ in a loop with the decoders of five users, against the RAKE
ebn0_db: [2, 3, 4]
until: {frame_errors: 200, max_frames: 2000}
iterate: {passes: 4}
chain:
  - source:      {type: random, bits: 48, users: 5}
  - encoder:     {type: convolutional, feedforward: [7, 5]}
  - interleaver: random
  - modulator:   bpsk
  - spreader:    {type: ds, code: gold, length: 7}
  - channel:     awgn
  - decoder:     bcjr
compare:
  rake: {despreader: rake, iterate: none}
  @NAME@: {despreader: @NAME@}
