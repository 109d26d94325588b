name: One long turbo code word against four short ones
ebn0_db: {from: 0.5, to: 1.5, step: 0.25}
until: {frame_errors: 100, max_frames: 1e5}
chain:
  - source:    {type: random, bits: 2048}
  - encoder:   {type: segment, id: cut, blocks: 1}
  - encoder:   {type: turbo, standard: lte}    # runs once for each block
  - encoder:   concatenate
  - modulator: bpsk
  - channel:   awgn
  - decoder:   {type: turbo, siso: max-log-map, scale: 0.75, stop: ihda}
compare:
  one block:   {}
  four blocks: {cut.blocks: 4}
