name: Check-node rules on Wi-Fi's (648, 540) LDPC code
ebn0_db: [3, 3.5, 4]
until: {frame_errors: 200, max_frames: 50000}
chain:
  - source:    {type: random, bits: 540}
  - encoder:   {type: ldpc, standard: wifi, length: 648}
  - modulator: bpsk
  - channel:   awgn
  - decoder:   {type: ldpc, iterations: 10, stop: syndrome}
compare:
  sum-product: {decoder.check_node: sum-product}
  min-sum: {decoder.check_node: min-sum}
  scaled: {decoder.check_node: {type: min-sum, scale: 0.75}}
  offset: {decoder.check_node: {type: min-sum, offset: 0.5}}
  flooding: {decoder.schedule: flooding}
