name: A (1024, 512) polar code, with and without a list
ebn0_db: {from: 1, to: 2.5, step: 0.5}
until: {frame_errors: 100, max_frames: 1e5}
chain:
  - source:    {type: random, bits: 512}
  - encoder:   {type: crc, polynomial: 0xE21, bits: 11}    # 5G NR's CRC11
  - encoder:   {type: polar, length: 1024, frozen: nr}
  - modulator: bpsk
  - channel:   awgn
  - decoder:   {type: polar, list: 8, adaptive: true}
compare:
  list 8: {}
  list 32: {decoder.list: 32}
  successive cancellation: {decoder.list: 1}
