name: Three choices of the frozen positions of a (128, 64) polar code
ebn0_db: {from: 1, to: 4, step: 1}
until: {frame_errors: 100, max_frames: 1e5}
chain:
  - source:    {type: random, bits: 64}
  - encoder:   {type: polar, length: 128}
  - modulator: bpsk
  - channel:   awgn
  - decoder:   {type: polar, list: 8}    # with list: 1, the Reed-Muller code is the worst
compare:
  nr: {encoder.frozen: nr}
  gaussian: {encoder.frozen: {type: gaussian, esn0_db: 4}}
  reed-muller: {encoder.frozen: {type: file, path: polar-constructions.txt}}
