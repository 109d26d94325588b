name: Polar code with NR's CRC11 and a list of 8
ebn0_db: 2
chain:
  - source:    {type: random, bits: 512}
  - encoder:   {type: crc, polynomial: 0xE21, bits: 11}
  - encoder:   {type: polar, length: 1024}
  - modulator: bpsk
  - channel:   awgn
  - decoder:   {type: polar, id: polar, list: 8}
