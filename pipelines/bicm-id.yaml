name: Coded modulation with iterative decoding (BICM-ID), four bits a symbol
ebn0_db: [4, 5, 6, 7]
until: {frame_errors: 200, max_frames: 2000}
iterate: {passes: 8}
chain:
  - source:      {type: random, bits: 510}
  - encoder:     {type: convolutional, feedforward: [7, 5]}
  - interleaver: {type: random, per_frame: true}
  - modulator:   {type: psk, order: 16}
  - channel:     awgn
  - decoder:     bcjr
compare:
  psk-gray:    {}    # the best labels for one pass gain little from more
  psk-natural: {modulator.labels: natural}
  qam-natural: {modulator: {type: qam, order: 16, labels: natural}}
  two-rings:    # 4 points inside and 12 outside, labelled in turn
    modulator:
      type: table
      points: [[0.707, 0.707], [-0.707, 0.707], [-0.707, -0.707], [0.707, -0.707],
               [2.608, 0.699], [1.909, 1.909], [0.699, 2.608], [-0.699, 2.608],
               [-1.909, 1.909], [-2.608, 0.699], [-2.608, -0.699], [-1.909, -1.909],
               [-0.699, -2.608], [0.699, -2.608], [1.909, -1.909], [2.608, -0.699]]
