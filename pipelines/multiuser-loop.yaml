name: Twelve users on eight chips
ebn0_db: 4
iterate: {passes: 8}
chain:
  - source:      {bits: 510, users: 12}
  - encoder:     {type: convolutional, feedforward: [7, 5]}
  - interleaver: {type: random, per_frame: true}
  - modulator:   bpsk
  - spreader:    {type: ds, code: random, length: 8}
  - channel:     awgn
  - despreader:  mmse
  - decoder:     bcjr
  - sink:        iterations
