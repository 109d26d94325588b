name: NR transport block of two code blocks, MCS 13
ebn0_db: {from: 2.6, to: 3.2, step: 0.2}
until: {frame_errors: 100, max_frames: 1e4}
chain:
  - source:    {type: random, bits: 9992}
  - encoder:   {type: nr-transport, mcs: 13, length: 20880}    # 16-QAM at the rate 490/1024
  - modulator: {type: qam, order: 16}
  - channel:   awgn
  - decoder:   {iterations: 20}
compare:
  sum-product: {}
  min-sum:     {decoder.check_node: {type: min-sum, scale: 0.75}}
