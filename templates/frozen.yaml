name: @NAME@ against the shipped constructions
ebn0_db: [1, 2, 3]
until: {frame_errors: 200, max_frames: 50000}
chain:
  - source:    {type: random, bits: 128}
  - encoder:   {type: polar, length: 256}
  - modulator: bpsk
  - channel:   awgn
compare:
  nr: {encoder.frozen: nr}
  gaussian: {encoder.frozen: gaussian}
  @NAME@: {encoder.frozen: @NAME@}
