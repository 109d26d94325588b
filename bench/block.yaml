name: A block code with its usual decoder
ebn0_db: 5.5
chain:
  - source:    {type: random, bits: 923}
  - encoder:   {type: bch, length: 1023}
  - modulator: bpsk
  - channel:   awgn
