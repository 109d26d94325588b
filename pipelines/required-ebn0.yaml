# What Eb/N0 do I need, against the number of users? With --out DIR, the answer is drawn too.
name: Eb/N0 for a FER of 0.1 in DS-CDMA
ebn0_db: auto
target: {fer: 0.1}
chain:
  - source:    {bits: 64}
  - encoder:   {type: convolutional, feedforward: [7, 5]}
  - modulator: bpsk
  - spreader:  {type: ds, code: random, length: 16}
  - channel:   awgn
sweep:
  spreader.users: {from: 2, to: 12, step: 2}
compare:
  rake: {despreader: rake}
  mmse: {despreader: mmse}
