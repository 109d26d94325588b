name: IDMA, sixteen users told apart by their interleavers
ebn0_db: [4, 6, 8]
until: {frame_errors: 100, max_frames: 256}
iterate: {passes: 12}
chain:
  - source:      {bits: 128, users: 16}
  - encoder:     {type: repetition, times: 16}
  - interleaver: random
  - modulator:   bpsk
  - spreader:    {type: ds, length: 1}
  - channel:     awgn
  - despreader:  mmse
  - sink:        iterations
