# Enough frames that slow ones move to other lanes.
ebn0_db: 2
until: {min_frames: 256, max_frames: 256}
chain:
  - source: {bits: 40}
  - encoder: {type: ldpc, standard: nr, length: 100}
  - modulator: bpsk
  - channel: awgn
  - decoder: {type: ldpc, iterations: 6}
compare:
  float: {decoder.precision: float}
  int16: {decoder.precision: int16}
  flooding: {decoder.precision: float, decoder.schedule: flooding}
  min-sum float: {decoder.precision: float, decoder.check_node: &rule {type: min-sum, scale: 0.9, offset: 0.2}}
  min-sum int16: {decoder.precision: int16, decoder.check_node: *rule}
  min-sum int8: {decoder.precision: int8, decoder.check_node: *rule}
