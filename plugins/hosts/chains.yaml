# The chains in which "linkloom check-plugin" tests a component.
#
# A key is a kind, or a kind and a type, which is tried first. Under it stand pipelines, in which
# "under-test" is the component's type. Those that it refuses are left out. A receive stage without
# a key of its own is added to the chains of the stages that it can undo.
#
# A receive stage that takes priors, gives extrinsics or has a way back needs a chain with a loop. Only
# the first five chains that fit are used.

source:
  - {ebn0_db: 2, chain: [source: {type: under-test, bits: 100}, &bpsk {modulator: bpsk}, &awgn {channel: awgn}]}
  - {ebn0_db: 2, chain: [source: under-test, *bpsk, *awgn]}
source file:
  - {ebn0_db: 2, chain: [source: {type: file, path: order.txt, format: binary, bits: 50}, *bpsk, *awgn]}

encoder:
  - {ebn0_db: 2, chain: [&bits {source: {type: random, bits: 120}}, encoder: under-test, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [source: {type: random, bits: 77}, encoder: under-test, *bpsk, *awgn]}
  - ebn0_db: 2
    iterate: &twice {passes: 2}
    chain: [&some-bits {source: {type: random, bits: 40}}, encoder: under-test, *bpsk, &isi {channel: {type: isi, taps: [2, 1]}}]
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, &code {encoder: {type: convolutional, feedforward: [7, 5]}}, encoder: under-test, *bpsk, *isi, &bcjr {decoder: bcjr}]}
encoder bch:
  - {ebn0_db: 4, chain: [*bits, encoder: {type: bch, length: 152}, *bpsk, *awgn]}
  - {chain: [*bits, encoder: {type: bch, length: 127}, channel: {type: bec, p: 0.02}]}
encoder convolutional:
  - {ebn0_db: 2, chain: [*bits, &trellis {encoder: {type: convolutional, feedforward: [15, 13]}}, *bpsk, *awgn]}
  - ebn0_db: 2
    chain: [*bits, encoder: {type: convolutional, feedforward: [7, 5], terminate: tail-biting}, *bpsk, *awgn]
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, *bpsk, *isi]}
encoder crc:
  - {ebn0_db: 2, chain: [*bits, &crc {encoder: {type: crc, polynomial: crc16}}, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [*bits, *crc, *trellis, *bpsk, *awgn]}
encoder ldpc:
  - {ebn0_db: 2, chain: [*bits, &ldpc {encoder: {type: ldpc, standard: nr, length: 250}}, *bpsk, *awgn]}
  - {ebn0_db: 1, chain: [source: {type: random, bits: 20}, encoder: {type: ldpc, standard: nr, length: 300, rv: 2}, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [*bits, encoder: {type: ldpc, degrees: [3, 6], length: 240}, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [*bits, *ldpc, *bpsk, *isi]}
  - {ebn0_db: -1, harq: &versions {transmissions: 3, rv: [0, 2, 3]}, chain: [*bits, *ldpc, *bpsk, *awgn]}
encoder nr-polar:
  - {ebn0_db: 1, chain: [source: {type: random, bits: 15}, encoder: {type: nr-polar, link: uplink, length: 50}, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [source: {type: random, bits: 30}, encoder: {type: nr-polar, link: downlink, length: 108, rnti: 7}, *bpsk, *awgn]}
encoder polar:
  - {ebn0_db: 2, chain: [source: {type: random, bits: 30}, encoder: {type: polar, length: 64}, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [source: {type: random, bits: 30}, *crc, encoder: {type: polar, length: 100, systematic: true}, *bpsk, *awgn]}
encoder rate-match:
  - {ebn0_db: 1, chain: [*bits, &lte {encoder: {type: turbo, standard: lte}}, encoder: {type: rate-match, bits: 250}, *bpsk, *awgn]}
  - {ebn0_db: 1, chain: [*bits, *lte, encoder: {type: rate-match, bits: 500}, *bpsk, *awgn]}
  - ebn0_db: 1
    chain: [*bits, encoder: {type: convolutional, feedforward: [13, 15, 17], terminate: tail-biting}, encoder: {type: rate-match, bits: 250}, *bpsk, *awgn]
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *lte, encoder: {type: rate-match, bits: 150}, *bpsk, *isi]}
  - {ebn0_db: -1, harq: *versions, chain: [*some-bits, *lte, encoder: {type: rate-match, bits: 150}, *bpsk, *awgn]}
encoder reed-solomon:
  - {ebn0_db: 4, chain: [*bits, encoder: {type: reed-solomon, length: 21}, *bpsk, *awgn]}
  - {chain: [*bits, encoder: {type: reed-solomon, length: 11, symbol_bits: 5, depth: 3}, channel: {type: bec, p: 0.04}]}
  - {ebn0_db: 2, chain: [*bits, encoder: {type: reed-solomon, length: 31, standard: ccsds}, *trellis, *bpsk, *awgn]}
encoder repetition:
  - {ebn0_db: 2, chain: [*bits, encoder: {type: repetition, times: 3}, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, encoder: {type: repetition, times: 3}, *bpsk, *isi]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, encoder: {type: repetition, times: 2}, *bpsk, *isi, *bcjr]}
encoder sccc:
  - {ebn0_db: 1, chain: [*bits, &serial {encoder: {type: sccc, standard: 3gpp-proposal}}, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [*bits, *serial, *bpsk, *isi]}
encoder segment:
  - {ebn0_db: 2, chain: [*bits, encoder: {type: segment, blocks: 3}, *trellis, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [*bits, encoder: {type: segment, lengths: [50, 73], fillers: 3}, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, encoder: {type: segment, blocks: 2}, *code, *bpsk, *isi, *bcjr]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, encoder: {type: segment, lengths: [40, 47], fillers: 3}, *bpsk, *isi, *bcjr]}
encoder concatenate:
  - {ebn0_db: 2, chain: [*bits, encoder: {type: segment, lengths: [50, 70]}, *crc, encoder: concatenate, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, encoder: {type: segment, blocks: 2}, *code, encoder: concatenate, *bpsk, *isi, *bcjr]}
encoder lte-transport:
  - {ebn0_db: 2, chain: [source: {type: random, bits: 100}, encoder: {type: lte-transport, length: 300}, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [source: {type: random, bits: 100}, encoder: {type: lte-transport, length: 300}, *bpsk, *isi]}
encoder nr-transport:
  - {ebn0_db: 2, chain: [source: {type: random, bits: 100}, encoder: {type: nr-transport, length: 300}, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [source: {type: random, bits: 100}, encoder: {type: nr-transport, length: 300}, *bpsk, *isi]}
encoder superorthogonal:
  - {ebn0_db: 1, chain: [source: {type: random, bits: 40}, encoder: {type: superorthogonal, feedback: 13}, *bpsk, *awgn]}
encoder turbo:
  - {ebn0_db: 1, chain: [*bits, &turbo {encoder: {type: turbo, feedback: 13, feedforward: 15}}, *bpsk, *awgn]}
  - {ebn0_db: 1, chain: [*bits, *lte, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [*bits, *turbo, *bpsk, *isi]}

interleaver:
  - {ebn0_db: 2, chain: [source: {type: random, bits: 160}, interleaver: under-test, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [source: {type: random, bits: 136}, *bpsk, interleaver: under-test, &flat {channel: {type: rayleigh, doppler: 0.02}}]}
  - {ebn0_db: 2, iterate: *twice, chain: [source: {type: random, bits: 78}, *code, interleaver: under-test, *bpsk, *isi, *bcjr]}
interleaver ccsds:
  - {ebn0_db: 2, chain: [source: {type: random, bits: 1784}, interleaver: ccsds, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [source: {type: random, bits: 890}, *code, interleaver: ccsds, *bpsk, *isi, *bcjr]}
interleaver file:
  - {ebn0_db: 2, chain: [source: {type: random, bits: 24}, interleaver: {type: file, path: order.txt}, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [source: {type: random, bits: 10}, *code, interleaver: {type: file, path: order.txt}, *bpsk, *isi, *bcjr]}

scrambler:
  - {ebn0_db: 2, chain: [*bits, scrambler: under-test, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [*bits, scrambler: under-test, *trellis, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, scrambler: under-test, *bpsk, *isi, *bcjr]}
scrambler gold:
  - {ebn0_db: 2, chain: [*bits, scrambler: {type: gold, c_init: 12345}, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [*bits, scrambler: {type: gold, c_init: 1}, *trellis, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, scrambler: {type: gold, c_init: 1}, *bpsk, *isi, *bcjr]}

modulator:
  - {ebn0_db: 2, chain: [*bits, modulator: under-test, *awgn]}
  - {ebn0_db: 2, chain: [&odd-bits {source: {type: random, bits: 121}}, modulator: under-test, *flat]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, modulator: under-test, *awgn, *bcjr]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, modulator: under-test, *isi, &mmse {equalizer: mmse}, *bcjr]}
modulator psk:
  - {ebn0_db: 2, chain: [*bits, modulator: {type: psk, order: 8}, *awgn]}
  - {ebn0_db: 2, chain: [*odd-bits, modulator: {type: psk, order: 4}, *flat]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, modulator: {type: psk, order: 8, labels: natural}, *isi, *mmse, *bcjr]}
modulator qam:
  - {ebn0_db: 2, chain: [*bits, modulator: {type: qam, order: 16}, *awgn]}
  - {ebn0_db: 2, chain: [*odd-bits, modulator: {type: qam, order: 32}, *flat]}
  - {ebn0_db: 2, chain: [*odd-bits, modulator: {type: qam, order: 64, labels: wifi}, *flat]}
  - {ebn0_db: 6, iterate: *twice, chain: [*some-bits, *code, modulator: {type: qam, order: 32}, *isi, *mmse, *bcjr]}
modulator table:
  - {ebn0_db: 2, chain: [*odd-bits, modulator: {type: table, points: [[1, 0], [0, 2], [-1, -1], [0, 0]]}, *flat]}
  - {ebn0_db: 2, chain: [*odd-bits, &pam {modulator: {type: table, points: [-3, -1, 1, 3]}}, *awgn]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, *pam, *isi, *mmse, *bcjr]}

spreader:
  - {ebn0_db: 2, chain: [&few-bits {source: {type: random, bits: 32}}, *bpsk, spreader: under-test, *awgn]}
  - {ebn0_db: 2, chain: [*few-bits, &qpsk {modulator: {type: qam, order: 4}}, spreader: under-test, *flat]}
spreader ds:
  - {ebn0_db: 2, chain: [*few-bits, *bpsk, &ds {spreader: {type: ds, length: 7}}, *awgn]}
  - ebn0_db: 2
    chain: [*few-bits, *qpsk, spreader: {type: ds, length: 7, users: 2, asynchronous: true}, &echoes {channel: {type: multipath, paths: 2, doppler: 0.02}}]
  - {ebn0_db: 2, iterate: *twice, chain: [&users {source: {type: random, bits: 14, users: 3}}, *code, *bpsk, *ds, *awgn, *bcjr]}
spreader mc:
  - {ebn0_db: 2, chain: [*few-bits, *bpsk, spreader: {type: mc, length: 4, subcarriers: 16, prefix: 2}, *awgn]}
  - {ebn0_db: 2, chain: [*few-bits, *qpsk, spreader: {type: mc, length: 4, subcarriers: 16, prefix: 2, users: 3}, *echoes]}
  - {ebn0_db: 2, iterate: *twice, chain: [*users, *code, *qpsk, spreader: {type: mc, length: 4, subcarriers: 16, prefix: 2}, *echoes, *bcjr]}
spreader occ:
  - {ebn0_db: 2, chain: [*few-bits, *bpsk, spreader: {type: occ, length: 4}, *awgn]}
  - {ebn0_db: 2, chain: [*few-bits, *qpsk, spreader: {type: occ, length: 4, users: 2}, *echoes]}
  - {ebn0_db: 2, iterate: *twice, chain: [*users, *code, *bpsk, spreader: {type: occ, length: 16}, *echoes, *bcjr]}

channel:
  - {ebn0_db: 2, chain: [*bits, *bpsk, channel: under-test]}
  - {ebn0_db: 2, chain: [*bits, *qpsk, channel: under-test]}
  - {ebn0_db: 2, chain: [*bits, channel: under-test]}
channel bec:
  - {chain: [*bits, channel: {type: bec, p: 0.2}]}
channel bsc:
  - {chain: [*bits, channel: {type: bsc, p: 0.1}]}
channel gilbert-elliott:
  - {chain: [*bits, channel: {type: gilbert-elliott, to_bad: 0.02, to_good: 0.05, p_good: 0.05, p_bad: 0.3}]}
  - {ebn0_db: 2, chain: [*bits, channel: {type: gilbert-elliott, doppler: 0.01, threshold_db: 0, output: soft}]}
channel isi:
  - {ebn0_db: 2, chain: [*bits, *bpsk, *isi]}
  - {ebn0_db: 2, chain: [*bits, *qpsk, channel: {type: isi, taps: [[1, 0], [0, 0], [0.5, -0.5]]}]}
channel multipath:
  - {ebn0_db: 2, chain: [*few-bits, *bpsk, *ds, *echoes]}
channel nakagami:
  - {ebn0_db: 2, chain: [*bits, *bpsk, channel: {type: nakagami, m: 2}]}
  - {ebn0_db: 2, chain: [*bits, *qpsk, channel: {type: nakagami, m: 0.7, doppler: 0.02}]}
channel rayleigh:
  - {ebn0_db: 2, chain: [*bits, *qpsk, *flat]}
  - {ebn0_db: 2, chain: [*bits, *bpsk, channel: {type: rayleigh, antennas: 2}]}
channel rice:
  - {ebn0_db: 2, chain: [*bits, *qpsk, channel: {type: rice, k: 3, doppler: 0.02}]}
  - {ebn0_db: 2, chain: [*bits, *bpsk, channel: {type: rice, k: 3}]}

estimator:
  - {ebn0_db: 4, chain: [*bits, *bpsk, *flat, estimator: under-test]}
  - {ebn0_db: 0, chain: [*bits, *qpsk, &antennas {channel: {type: rayleigh, doppler: 0.02, antennas: 2}}, estimator: under-test]}
  - {ebn0_db: 4, iterate: *twice, chain: [*some-bits, *code, *bpsk, *flat, estimator: under-test, *bcjr]}

combiner:
  - {ebn0_db: 0, chain: [*bits, *qpsk, *antennas, combiner: under-test]}
  - {ebn0_db: -2, chain: [*bits, *bpsk, channel: {type: rayleigh, antennas: 3}, combiner: under-test]}

equalizer:
  - {ebn0_db: 2, chain: [*bits, *bpsk, *isi, equalizer: under-test]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, *bpsk, *isi, equalizer: under-test, *bcjr]}
  - {ebn0_db: 0, iterate: *twice, chain: [*some-bits, *code, *qpsk, channel: {type: multipath, paths: 2, doppler: 0.02, antennas: 2}, equalizer: under-test, *bcjr]}

decoder bcjr:
  - {ebn0_db: 1, chain: [*bits, *trellis, *bpsk, *awgn, decoder: {type: bcjr, output: llrs}]}
  - {ebn0_db: 1, chain: [*bits, *trellis, *bpsk, *awgn, decoder: bcjr]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, *bpsk, *isi, *bcjr]}

frozen:
  - {ebn0_db: 2, chain: [source: {type: random, bits: 30}, encoder: {type: polar, length: 64, frozen: under-test}, *bpsk, *awgn]}
  - {ebn0_db: 2, chain: [source: {type: random, bits: 30}, encoder: {type: polar, length: 100, frozen: under-test}, *bpsk, *awgn]}
frozen file:
  - {ebn0_db: 2, chain: [source: {type: random, bits: 8}, encoder: {type: polar, length: 32, frozen: {type: file, path: order.txt}}, *bpsk, *awgn]}

siso:
  - {ebn0_db: 1, chain: [*bits, *trellis, *bpsk, *awgn, decoder: {type: bcjr, siso: under-test, output: llrs}]}
  - {ebn0_db: 1, chain: [*bits, *turbo, *bpsk, *awgn, decoder: {type: turbo, siso: under-test, iterations: 2}]}
  - {ebn0_db: 2, iterate: *twice, chain: [*some-bits, *code, *bpsk, *isi, decoder: {type: bcjr, siso: under-test}]}

check_node:
  - {ebn0_db: 2, chain: [*bits, *ldpc, *bpsk, *awgn, decoder: {type: ldpc, check_node: under-test, iterations: 5}]}
  - {ebn0_db: 2, chain: [*bits, *ldpc, *bpsk, *awgn, decoder: {type: ldpc, check_node: under-test, iterations: 3, schedule: flooding, output: llrs}]}

stop:
  - {ebn0_db: 2, chain: [*bits, *crc, *turbo, *bpsk, *awgn, decoder: {type: turbo, stop: under-test, iterations: 5}]}
stop syndrome:
  - {ebn0_db: 2, chain: [*bits, *ldpc, *bpsk, *awgn, decoder: {type: ldpc, stop: syndrome, iterations: 5}]}

loop iterate:
  - {ebn0_db: 2, iterate: {passes: 3, stop: hda, damping: 0.25}, chain: [*some-bits, *code, *bpsk, *isi, *bcjr, sink: iterations]}
  - {ebn0_db: 2, iterate: *twice, chain: [*users, *code, *bpsk, *isi, decoder: {type: bcjr, output: llrs}]}
loop harq:
  - {ebn0_db: 0, harq: {transmissions: 3, ack: crc}, chain: [*some-bits, *crc, *bpsk, *awgn]}
  - {ebn0_db: 4, harq: &again {transmissions: 2, ack: genie}, chain: [*some-bits, *bpsk, *awgn]}
soft-buffer:
  - {ebn0_db: 2, harq: *again, chain: [*some-bits, *bpsk, *awgn]}
  - {ebn0_db: 0, iterate: *twice, harq: *again, chain: [*some-bits, *code, *bpsk, *isi, *bcjr]}

sink:
  - {ebn0_db: 2, chain: [*bits, *bpsk, *awgn, sink: under-test]}
  - {ebn0_db: 0, chain: [*bits, *turbo, *bpsk, *awgn, decoder: {type: turbo, iterations: 2}, sink: under-test]}
sink users:
  - {ebn0_db: 2, chain: [*users, *bpsk, *awgn, sink: users]}
sink file:
  - {ebn0_db: 2, chain: [*bits, *bpsk, *awgn, sink: {type: file, path: never-written.txt}]}

analysis:
  - {ebn0_db: 1, chain: [*bits, *turbo, *bpsk, *awgn]}
  - {ebn0_db: 1, chain: [*bits, *trellis, *bpsk, *awgn]}
analysis bound:
  - {ebn0_db: 3, bound: {effort: 1e5, max_distance: 20}, chain: [*few-bits, *turbo, *bpsk, *awgn]}
  - {ebn0_db: 3, chain: [*few-bits, *trellis, *bpsk, *awgn]}
analysis limits:
  - {ebn0_db: 3, chain: [*few-bits, *trellis, *bpsk, *awgn]}
  - {ebn0_db: 3, chain: [*few-bits, *trellis, *qpsk, *flat]}
analysis exit:
  - {ebn0_db: 1, exit: {bits: 1e3, points: 3, threshold: false}, chain: [*bits, *ldpc, modulator: {type: psk, order: 8}, *awgn]}
  - {ebn0_db: 1, exit: {bits: 1e3, points: 3, threshold: false}, chain: [*few-bits, *turbo, *bpsk, *awgn]}
  - {ebn0_db: 2, iterate: *twice, exit: {bits: 1e3, points: 3, threshold: false}, chain: [*some-bits, *code, *bpsk, *isi, *bcjr]}
