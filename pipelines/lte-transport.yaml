name: LTE transport block of three code blocks, 16-QAM
ebn0_db: {from: 3, to: 4, step: 0.25}
until: {frame_errors: 100, max_frames: 1e4}
chain:
  - source:    {type: random, bits: 12960}
  - encoder:   {type: lte-transport, length: 25920, bits_per_symbol: 4}
  - modulator: {type: qam, order: 16}
  - channel:   awgn
  - decoder:   {siso: max-log-map, scale: 0.75, iterations: 8, stop: crc}
