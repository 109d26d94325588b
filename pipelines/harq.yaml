name: HARQ with NR's transport block, over fading
esn0_db: {from: -3, to: 21, step: 4}
until: {min_frames: 512, max_frames: 512}
harq: {transmissions: 4, rv: [0, 2, 3, 1]}
chain:
  # Each MCS fills the same 720 symbols.
  - source:    {type: random, bits: 432}
  - encoder:   {type: nr-transport, mcs: 4, length: 1440}
  - modulator: {type: qam, order: 4}
  - channel:   {type: rayleigh, doppler: 0.001}
  - decoder:   {iterations: 12, check_node: {type: min-sum, scale: 0.75}}
compare:
  mcs-4:  {}
  mcs-13: {source.bits: 1352, encoder.mcs: 13, encoder.length: 2880, modulator.order: 16}
  mcs-22: {source.bits: 2792, encoder.mcs: 22, encoder.length: 4320, modulator.order: 64}
  mcs-27: {source.bits: 3824, encoder.mcs: 27, encoder.length: 4320, modulator.order: 64}
