# The next step that Ngatched proposes in chapter 7: the link of 5.4 with a multiuser detector in a
# loop. Four passes of two iterations give the decoder the thesis's eight.
name: Turbo-coded DS-CDMA with iterative multiuser detection
ebn0_db: [-6.8, -6.4]
until: {min_frames: 64, max_frames: 64}
iterate: {passes: 4}
chain:
  - source:     {type: random, bits: 1024, users: 10}
  - encoder:    {type: turbo, feedback: 13, feedforward: 15, interleaver: random}
  - modulator:  bpsk
  - spreader:   {type: ds, code: gold, length: 63, asynchronous: true}
  - channel:    {type: multipath, paths: 6, decay: 0, doppler: 0.01, normalize: first}
  - despreader: pic
  - decoder:    {type: turbo, iterations: 2}
  - sink:       users
compare:
  pic 10:  {}
  mmse 10: {despreader: mmse}
  pic 20:  {source.users: 20}
  mmse 20: {source.users: 20, despreader: mmse}
  pic 40:  {source.users: 40, ebn0_db: [-6.7, -6.3]}
  pic 65:  {source.users: 65, ebn0_db: [-6.5, -6.1]}
