name: Uplink MIMO, four users on four antennas
ebn0_db: [0, 5, 10]
until: {frame_errors: 200, max_frames: 2000}
chain:
  - source:     {bits: 100, users: 4}
  - modulator:  {type: qam, order: 4}
  - spreader:   {type: ds, length: 1}
  - channel:    {type: rayleigh, antennas: 4}
compare:
  zero-forcing: {despreader: decorrelator}
  mmse:         {despreader: mmse}
  sic:          {despreader: sic}
  optimal:      {despreader: optimal}
