name: Chase combining against incremental redundancy, LTE turbo code at rate 0.8
esn0_db: {from: -4, to: 6, step: 1}
until: {frame_errors: 200, max_frames: 2000}
harq: {transmissions: 4, ack: crc}
chain:
  - source:    {type: random, bits: 1000}
  - encoder:   {type: lte-transport, length: 1250, bits_per_symbol: 2}
  - modulator: {type: qam, order: 4}
  - channel:   awgn
  - decoder:   {siso: max-log-map, scale: 0.75, iterations: 6, stop: crc}
compare:
  the same bits again: {}
  redundancy versions: {harq.rv: [0, 2, 3, 1]}
