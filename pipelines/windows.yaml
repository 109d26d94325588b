name: What sliding windows cost a turbo code, by the length of their training
ebn0_db: {from: 0.5, to: 1.5, step: 0.25}
until: {frame_errors: 100, max_frames: 2e4}
chain:
  - source:    {type: random, bits: 1024}
  - encoder:   {type: turbo, standard: lte}
  - modulator: bpsk
  - channel:   awgn
  - decoder:   {type: turbo, siso: max-log-map, scale: 0.75, iterations: 6}
compare:
  no windows:  {}
  training 32: {decoder.window: 32, decoder.training: 32}
  training 16: {decoder.window: 32, decoder.training: 16}
  training 8:  {decoder.window: 32, decoder.training: 8}
