name: LTE's tail-biting code, rate-matched and scrambled
ebn0_db: {from: 1, to: 3, step: 1}
until: {frame_errors: 200, max_frames: 2e4}
chain:
  - source:    {type: random, bits: 43}
  - encoder:   {type: convolutional, feedforward: [133, 171, 165], terminate: tail-biting}
  - encoder:   {type: rate-match, bits: 144}
  - scrambler: {type: lte, cell_id: 1, subframe: 3}    # with an RNTI of 0, as on the PDCCH
  - modulator: {type: qam, order: 4}
  - channel:   awgn
# With random data, the sequence does not change the error rate.
compare:
  lte:    {}
  nr:     {scrambler: {type: nr, rnti: 0x4601, cell_id: 500}}
  c-init: {scrambler: {type: gold, c_init: 12345}}
