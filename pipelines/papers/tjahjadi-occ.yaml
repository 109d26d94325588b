# Tjahjadi's tables 4.4 to 4.6. One frame is split over both codes, and the receiver uses no gains.
# The thesis's Doppler rates, 0.005 and 0.02, count chips. Ours count symbols, two to a chip.
name: OCC-CDMA over Rayleigh fading
ebn0_db: [0, 1, 2, 3, 4, 4.5]
until: {frame_errors: 500, max_frames: 2e4}
energy: nominal
chain:
  - source:      {type: random, bits: 398}
  - encoder:     {type: turbo, feedback: 7, feedforward: 5, terminate: first, interleaver: golden,
                  puncture: ["11", "10", "01"]}
  - interleaver: {type: block, rows: 64}
  - modulator:   bpsk
  - spreader:    {type: occ, length: 4, codes: 2}
  - channel:     {type: rayleigh, doppler: 0.0025, generator: jakes}
  - estimator:   none
  - decoder:     {type: turbo, iterations: 4}
sweep:
  channel.doppler: [0.0025, 0.01]
compare:
  one antenna:  {}
  two antennas: {channel.antennas: 2, combiner: average, ebn0_db: [0, 1, 2]}
  # The program averages two antennas, which halves the noise, but scales its LLRs as for one.
  halved LLRs:  {channel.antennas: 2, combiner: average, ebn0_db: [0, 1, 2], estimator.noise_offset_db: 3.01}
