name: How many bits a turbo decoder's state metrics need
ebn0_db: {from: 0.5, to: 1.75, step: 0.25}
until: {frame_errors: 100, max_frames: 2e4}
target: {fer: 1e-2}
chain:
  - source:      {type: random, bits: 1024}
  - encoder:     {type: turbo, standard: lte}
  - modulator:   bpsk
  - channel:     awgn
  - demodulator: {quantize: {bits: 6, fraction: 2}}
  - decoder:     {type: turbo, siso: max-log-map, scale: 0.75, iterations: 6, window: 32}
sweep:
  decoder.metric_bits: [5, 6, 8]
