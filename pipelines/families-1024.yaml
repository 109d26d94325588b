# "linkloom limits" with the same --out folder draws the limits over these curves.
name: Turbo, LDPC and polar codes, 1024 bits in 2048
ebn0_db: {from: 0.75, to: 2.25, step: 0.25}
until: {frame_errors: 100, max_frames: 1e5}
target: {fer: 1e-3}
chain:
  - &data {source: {type: random, bits: 1024}}
  - encoder: {type: turbo, standard: lte}
  - encoder: {type: rate-match, bits: 2048}
  - &bpsk {modulator: bpsk}
  - &awgn {channel: awgn}
  - decoder: {type: turbo, siso: log-map, iterations: 10, stop: ihda}
compare:
  LTE turbo: {}
  NR LDPC:
    chain:
      - *data
      - encoder: {type: ldpc, standard: nr, length: 2048}
      - *bpsk
      - *awgn
      - decoder: {type: ldpc, iterations: 50}
  polar, list 32:
    chain:
      - *data
      - encoder: {type: crc, polynomial: crc16}
      - encoder: {type: polar, length: 2048}
      - *bpsk
      - *awgn
      - decoder: {type: polar, list: 32, adaptive: true}
