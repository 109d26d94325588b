name: BCH and Reed-Solomon codes of rate 7/8, against no code
ebn0_db: {from: 4, to: 6.5, step: 0.5}
until: {frame_errors: 100, max_frames: 2e5}
chain:
  - source:    {type: random, bits: 1784}
  - encoder:   {type: reed-solomon, length: 255}    # 223 data symbols of 8 bits
  - modulator: bpsk
  - channel:   awgn
compare:
  reed-solomon: {}
  bch:          {encoder: {type: bch, length: 2037}}    # the (2047, 1794) code, shortened
  uncoded:      {encoder: none}
