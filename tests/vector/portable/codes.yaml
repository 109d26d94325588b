ebn0_db: 1
until: {min_frames: 64, max_frames: 64}
chain: [&bits {source: {bits: 40}}, &bpsk {modulator: bpsk}, &awgn {channel: awgn}]
compare:
  uncoded: {}
  viterbi:
    chain: [*bits, &trellis {encoder: {type: convolutional, feedforward: [171, 133]}}, *bpsk, *awgn]
  inverted:
    chain: [*bits, encoder: {type: convolutional, standard: ccsds}, *bpsk, *awgn]
  tail-biting:
    chain: [*bits, encoder: {type: convolutional, feedforward: [7, 5], terminate: tail-biting}, *bpsk, *awgn]
  two-inputs:
    chain: [*bits, encoder: {type: convolutional, feedforward: [[7, 5, 0], [0, 3, 7]]}, *bpsk, *awgn]
  bcjr:
    chain: [*bits, *trellis, *bpsk, *awgn, decoder: {type: bcjr, output: llrs}]
  serial:
    chain: [*bits, encoder: {type: sccc, standard: 3gpp-proposal}, *bpsk, *awgn, sink: iterations]
  superorthogonal:
    chain: [*bits, encoder: {type: superorthogonal, feedback: 13}, *bpsk, *awgn]
  rate-match:
    chain: [*bits, &lte {encoder: {type: turbo, standard: lte}}, encoder: {type: rate-match, bits: 200}, *bpsk, *awgn]
  bch:
    chain: [*bits, encoder: {type: bch, length: 58}, scrambler: nr, *bpsk, *awgn]
  reed-solomon:
    chain: [*bits, encoder: {type: reed-solomon, length: 13, symbol_bits: 4}, channel: {type: bec, p: 0.06}]
  polar:
    chain: [*bits, encoder: {type: polar, length: 100, systematic: true}, *bpsk, *awgn]
  polar-list:
    chain: [*bits, &control {encoder: {type: nr-polar, link: uplink, length: 100}}, *bpsk, *awgn]
  polar-adaptive:
    chain: [*bits, *control, *bpsk, *awgn, decoder: {list: 32, adaptive: true, precision: float}]
  short-words:
    chain:
      - *bits
      - *lte
      - *bpsk
      - *awgn
      - demodulator: {type: bpsk, quantize: {bits: 4, fraction: 1}}
      - decoder: {type: turbo, extrinsic_bits: 5}
  framing:
    chain: [*bits, encoder: {type: crc, polynomial: crc8}, encoder: {type: repetition, times: 3}, interleaver: random, *bpsk, *awgn, sink: bursts]
