# Ngatched 4.3.5. An uncoded BER depends on the law of the gains, and the FER on their correlation.
name: The FFT fading generator against a sum of sinusoids
ebn0_db: {from: 10, to: 20, step: 2.5}
until: {min_frames: 1e5, max_frames: 1e5}
chain:
  - source:    {type: random, bits: 100}
  - modulator: bpsk
  - channel:   {type: rayleigh, doppler: 0.1, generator: fft}
sweep:
  channel.doppler: [0.005, 0.1]
compare:
  fft:       {}
  sinusoids: {channel.generator: sinusoids}
