name: 64 bits of control information in 5G NR
ebn0_db: {from: 0, to: 4, step: 1}
until: {frame_errors: 100, max_frames: 1e5}
chain:
  - source:    {type: random, bits: 64}
  - encoder:   {type: nr-polar, link: uplink, length: 216}
  - modulator: {type: qam, order: 4}
  - channel:   awgn
compare:
  uplink: {}
  downlink: {encoder.link: downlink, encoder.rnti: 17921}
