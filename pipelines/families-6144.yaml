# "linkloom limits" with the same --out folder draws the limits over these curves.
name: Turbo, LDPC and polar codes, 6144 bits in 12288
ebn0_db: {from: 0.6, to: 1.6, step: 0.1}
until: {frame_errors: 100, max_frames: 2e4}
target: {fer: 1e-2}
chain:
  - &data {source: {type: random, bits: 6144}}
  - encoder: {type: turbo, standard: lte}
  - encoder: {type: rate-match, bits: 12288}
  - &bpsk {modulator: bpsk}
  - &awgn {channel: awgn}
  - decoder: {type: turbo, siso: log-map, iterations: 10, stop: ihda}
compare:
  LTE turbo: {}
  NR LDPC:
    chain:
      - *data
      - encoder: {type: ldpc, standard: nr, length: 12288}
      - *bpsk
      - *awgn
      - decoder: {type: ldpc, iterations: 50}
  polar, list 32:
    chain:
      - *data
      - encoder: {type: crc, polynomial: crc24a}
      - encoder: {type: polar, length: 12288}
      - *bpsk
      - *awgn
      - decoder: {type: polar, list: 32, adaptive: true}
