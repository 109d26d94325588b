ebn0_db: [1, 4]
until: {min_frames: 100, max_frames: 100}
chain:
  - source:    {type: random, bits: 64}
  - encoder:   {type: nr-polar, link: uplink, length: 150}
  - modulator: bpsk
  - channel:   awgn
compare:
  list: {}
  adaptive: {decoder.adaptive: true}
  successive: {decoder.list: 1}
  float: {decoder.precision: float}
  bch: {encoder: {type: bch, length: 127}}
  reed-solomon: {encoder: {type: reed-solomon, length: 16}}
