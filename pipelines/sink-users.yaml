name: Each user's error rate after successive cancellation
ebn0_db: [2, 4, 6]
until: {frame_errors: 200, max_frames: 2000}
chain:
  - source:     {type: random, bits: 100, users: 6}
  - modulator:  bpsk
  - spreader:   {type: ds, code: random, length: 16}
  - channel:    awgn
  - despreader: sic
  - sink:       users
