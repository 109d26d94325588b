ebn0_db: 2
until: {min_frames: 64, max_frames: 64}
chain: [source: {bits: 32}, modulator: bpsk, spreader: {type: ds, length: 7}, channel: awgn]
sweep:
  modulator: [bpsk, {type: qam, order: 4}]
  channel: [awgn, {type: multipath, paths: 3, doppler: 0.02}, {type: multipath, paths: 2, antennas: 2}]
compare:
  ds: {}
  users: {spreader.users: 3}
  late-users: {spreader.users: 3, spreader.asynchronous: true}
  strongest-finger: {despreader.fingers: 1, despreader.select: strongest}
  chips: {spreader.model: chips}
  correlations: {spreader.users: 3, spreader.asynchronous: true, spreader.model: correlations}
  gaussian: {spreader.users: 3, spreader.model: gaussian}
  mc: {spreader: &mc {type: mc, length: 4, subcarriers: 16, prefix: 2, users: 3}}
  mc-egc: {spreader: *mc, despreader.combining: egc}
  occ: {spreader: &occ {type: occ, length: 4, users: 2}}
  occ-weighted: {spreader: *occ, despreader.combining: weighted}
