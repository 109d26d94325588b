ebn0_db: 2
until: {min_frames: 64, max_frames: 64}
chain: [source: {bits: 61}, encoder: {type: convolutional, feedforward: [7, 5]}, modulator: bpsk, channel: awgn]
sweep:
  modulator:
    - bpsk
    - {type: psk, order: 4}
    - {type: psk, order: 8}
    - {type: qam, order: 4}
    - {type: qam, order: 16}
    - {type: qam, order: 32}
    - {type: qam, order: 256}
  channel: [awgn, rayleigh]
  demodulator.llrs: [exact, max-log, hard]
