# In a loop, the decoded symbols serve as further pilots. Even few pilots then come near to knowing
# the gains.
name: Channel estimation from pilots and decoded symbols
ebn0_db: [4, 6, 8]
until: {frame_errors: 200, max_frames: 2000}
iterate: {passes: 4}
chain:
  - source:      {bits: 510}
  - encoder:     {type: convolutional, feedforward: [7, 5]}
  - interleaver: random
  - modulator:   bpsk
  - channel:     {type: rayleigh, doppler: 0.01}
  - estimator:   {type: pilot, spacing: 20}
  - decoder:     bcjr
compare:
  pilots alone: {iterate: none}
  in a loop:    {}
  known gains:  {iterate: none, estimator: perfect}
