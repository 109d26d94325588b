name: Five stronger users beside a weak one
ebn0_db: [2, 4, 6]
until: {frame_errors: 200, max_frames: 2000}
chain:
  - source:     {bits: 100}
  - modulator:  bpsk
  - spreader:   {type: ds, code: random, length: 16, users: 6, interferer_db: 6}
  - channel:    awgn
compare:
  rake:         {despreader: rake}
  decorrelator: {despreader: decorrelator}
  mmse:         {despreader: mmse}
  sic:          {despreader: sic}
  pic:          {despreader: {type: pic, stages: 3}}
  optimal:      {despreader: optimal}
