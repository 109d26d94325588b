# Ngatched's link of 5.4 with up to all 65 Gold codes in use: what ngatched-loop.yaml has to beat.
name: Turbo-coded DS-CDMA with a RAKE receiver, by the number of users
ebn0_db: [-6.8, -6.4]
until: {min_frames: 1024, max_frames: 1024}
target: {fer: 0.1}
chain:
  - source:    {type: random, bits: 1024}
  - encoder:   {type: turbo, feedback: 13, feedforward: 15, interleaver: random}
  - modulator: bpsk
  - spreader:  {type: ds, code: gold, length: 63, users: 10, asynchronous: true}
  - channel:   {type: multipath, paths: 6, decay: 0, doppler: 0.01, normalize: first}
compare:
  1 user:   {spreader.users: 1, ebn0_db: [-7, -6.6]}
  10 users: {}
  20 users: {spreader.users: 20, ebn0_db: [-6.6, -6.2]}
  40 users: {spreader.users: 40, ebn0_db: [-6.1, -5.7]}
  65 users: {spreader.users: 65, ebn0_db: [-5.5, -5.1]}
