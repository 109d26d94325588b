name: Four LDPC codes of 1296 bits at rate 1/2
ebn0_db: [1, 1.5, 2]
until: {frame_errors: 100, max_frames: 10000}
chain:
  - source:    {type: random, bits: 648}
  - encoder:   {type: ldpc, standard: nr, length: 1296}
  - modulator: bpsk
  - channel:   awgn
compare:
  nr: {}
  wifi: {encoder: {type: ldpc, standard: wifi, length: 1296}}
  regular: {encoder: {type: ldpc, degrees: [3, 6], length: 1296, construction: random}}
  irregular: {encoder: {type: ldpc, degrees: [[2, 0.45], [3, 0.4], [9, 0.15]], length: 1296}}
