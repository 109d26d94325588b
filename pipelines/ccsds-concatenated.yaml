name: CCSDS's concatenated code over bursts, by the depth of interleaving
until: {frame_errors: 100, max_frames: 3000}
chain:
  - source:  {type: random, bits: 1784}
  - encoder: {id: outer, type: reed-solomon, standard: ccsds, length: 255, depth: 1}
  - encoder: {id: inner, type: convolutional, standard: ccsds}
  # Bursts of 50 bits on average, in which three bits of ten are wrong.
  - channel: {type: gilbert-elliott, to_bad: 0.0005, to_good: 0.02, p_good: 0.01, p_bad: 0.3, state: unknown}
# A deeper frame is longer too, so compare the BERs.
compare:
  depth-1:    {}
  depth-2:    {outer.depth: 2, source.bits: 3568}
  depth-5:    {outer.depth: 5, source.bits: 8920}
  inner-only: {outer: none}
