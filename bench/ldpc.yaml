name: Wi-Fi's (648, 540) LDPC code
ebn0_db: 4
chain:
  - source:    {type: random, bits: 540}
  - encoder:   {type: ldpc, standard: wifi, length: 648}
  - modulator: bpsk
  - channel:   awgn
  - decoder:   {type: ldpc, check_node: {type: min-sum, scale: 0.75}, iterations: 10}
