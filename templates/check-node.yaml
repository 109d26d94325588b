name: @NAME@ against the shipped check-node rules
ebn0_db: [1, 1.5, 2]
until: {frame_errors: 100, max_frames: 5000}
chain:
  - source:    {type: random, bits: 324}
  - encoder:   {type: ldpc, standard: wifi, length: 648}
  - modulator: bpsk
  - channel:   awgn
  - decoder:   {type: ldpc, iterations: 20}
compare:
  sum-product: {decoder.check_node: sum-product}
  min-sum: {decoder.check_node: min-sum}
  @NAME@: {decoder.check_node: @NAME@}
