# As ngatched-loop.yaml, but all users are on time, so that they are alike. The table of the sink has
# the error rate of each, and their mean needs only one tile of frames.
name: Turbo-coded DS-CDMA with iterative detection of synchronous users
ebn0_db: [-6.8, -6.4]
until: {min_frames: 64, max_frames: 64}
iterate: {passes: 4}
chain:
  - source:     {type: random, bits: 1024, users: 10}
  - encoder:    {type: turbo, feedback: 13, feedforward: 15, interleaver: random}
  - modulator:  bpsk
  - spreader:   {type: ds, code: gold, length: 63}
  - channel:    {type: multipath, paths: 6, decay: 0, doppler: 0.01, normalize: first}
  - despreader: pic
  - decoder:    {type: turbo, iterations: 2}
  - sink:       users
compare:
  pic 10:  {}
  mmse 10: {despreader: mmse}
  pic 20:  {source.users: 20}
  mmse 20: {source.users: 20, despreader: mmse}
  pic 40:  {source.users: 40, ebn0_db: [-6.6, -6.2]}
  mmse 40: {source.users: 40, despreader: mmse, ebn0_db: [-6.6, -6.2]}
  pic 65:  {source.users: 65, ebn0_db: [-6.4, -6]}
  rake 10: {despreader: rake, iterate: none, decoder.iterations: 8}
  rake 20: {despreader: rake, iterate: none, decoder.iterations: 8, source.users: 20, ebn0_db: [-6.4, -6]}
  rake 40: {despreader: rake, iterate: none, decoder.iterations: 8, source.users: 40, ebn0_db: [-5.9, -5.4]}
  rake 65: {despreader: rake, iterate: none, decoder.iterations: 8, source.users: 65, ebn0_db: [-5, -4.4]}
