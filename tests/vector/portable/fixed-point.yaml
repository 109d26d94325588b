# The kernels of the models of hardware.
ebn0_db: 1
until: {min_frames: 64, max_frames: 64}
chain:
  - source: {bits: 40}
  - encoder: {type: turbo, standard: lte}
  - modulator: bpsk
  - channel: awgn
  - demodulator: {quantize: {bits: 5, fraction: 2}}
  - decoder: {type: turbo, iterations: 2, scale: 0.75, window: 8}
compare:
  windows: {}
  log-map: {decoder.metric_bits: 5}
  max-log-map: {decoder.metric_bits: 5, decoder.siso: max-log-map}
  min-sum:
    encoder: {type: ldpc, standard: nr, length: 100}
    decoder: {type: ldpc, iterations: 4, check_node: {type: min-sum, scale: 0.75}, sum_bits: 6}
