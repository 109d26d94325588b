# "linkloom limits" with the same --out folder draws the limits over these curves.
name: Turbo, LDPC and polar codes, 128 bits in 256
ebn0_db: {from: 1, to: 4, step: 0.5}
until: {frame_errors: 100, max_frames: 2e5}
target: {fer: 1e-3}
chain:
  - &data {source: {type: random, bits: 128}}
  - encoder: {type: turbo, standard: lte}
  - encoder: {type: rate-match, bits: 256}
  - &bpsk {modulator: bpsk}
  - &awgn {channel: awgn}
  - decoder: {type: turbo, siso: log-map, iterations: 10, stop: ihda}
compare:
  LTE turbo: {}
  NR LDPC:
    chain:
      - *data
      - encoder: {type: ldpc, standard: nr, length: 256}
      - *bpsk
      - *awgn
      - decoder: {type: ldpc, iterations: 50}
  polar, list 32:
    chain:
      - *data
      - encoder: {type: crc, polynomial: 0xE21, bits: 11}
      - encoder: {type: polar, length: 256}
      - *bpsk
      - *awgn
      - decoder: {type: polar, list: 32}
