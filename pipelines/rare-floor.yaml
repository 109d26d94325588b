# The whole curve, from a FER of 1 down to 1e-12:
#   linkloom run rare-floor.yaml --out floor
#   linkloom rare rare-floor.yaml --out floor --set 'ebn0_db={from: 5, to: 9}'
name: The UMTS turbo code of 40 bits
ebn0_db: {from: -4, to: 4}
until: {frame_errors: 100, max_frames: 2e5}
rare: {relative_error: 0.2}
chain:
  - source:    {type: random, bits: 40}
  - encoder:   {type: turbo, standard: umts}
  - modulator: bpsk
  - channel:   awgn
  - decoder:   {type: turbo, siso: max-log-map, scale: 0.75, iterations: 8}
