name: Turbo equalisation of Proakis's channel B
ebn0_db: [2, 3, 4, 5]
until: {frame_errors: 200, max_frames: 2000}
iterate: {passes: 8}
chain:
  - source:      {type: random, bits: 510}
  - encoder:     {type: convolutional, feedforward: [7, 5]}
  - interleaver: {type: random, per_frame: true}
  - modulator:   bpsk
  - channel:     {type: isi, taps: [0.407, 0.815, 0.407]}
  - equalizer:   map
  - decoder:     bcjr
compare:
  map:      {}
  mmse:     {equalizer: mmse}
  one-pass: {iterate.passes: 1}
  no-isi:   {iterate: none, channel: awgn, equalizer: none}    # the most that the loop can reach
