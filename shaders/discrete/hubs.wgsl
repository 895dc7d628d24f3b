// Load balancing by row splitting: a hub's arcs are read in pieces, so that no thread has a long row. Pieces are too few
// to fill a card, so they take the first threads of the dispatch that comes before their hub's step.

// #include "edges.wgsl"
// #include "hub-sums.wgsl"

fn piece_threads() -> u32 {
    return select(0, slab.piece_count * CONTACT_COUNT * batch.vectors, READS_PIECES);
}

// A thread has one piece, one contact transition and one vector, and writes a count or an exposure to scratch.
fn read_piece(thread: u32) {
    let vector = thread % batch.vectors;
    let contact = (thread / batch.vectors) % max(1, CONTACT_COUNT);
    let piece = thread / (batch.vectors * max(1, CONTACT_COUNT));
    let first = rows[slab.pieces + piece * Piece.WORDS + Piece.first];
    let end = rows[slab.pieces + piece * Piece.WORDS + Piece.end];
    let transition = CONTACT_TRANSITION[contact];
    let at = piece_slot(piece, contact, vector);

    if (tries_edges(contact)) {
        let runs = read_vector(vector);
        var all = Exposure();
        var regime = 0u;
        loop {
            let exposure = try_edges(first, end, transition, SOURCE[transition], runs, read_regime(vector, regime));
            all = Exposure(all.decided | exposure.decided, all.reached | exposure.reached, all.at_risk | exposure.at_risk);
            regime++;
            continuing { break if regime >= runs.regime_count; }
        }
        scratch[at + Exposure.decided] = all.decided;
        scratch[at + Exposure.reached] = all.reached;
        scratch[at + Exposure.atRisk] = all.at_risk;
    } else {
        let counter = count_sources(first, end, SOURCE[transition], vector);
        for (var plane = 0u; plane < 8; plane++) { // unroll
            scratch[at + plane] = counter[plane];
        }
        for (var plane = 8u; plane < batch.piece_nibbles * 4; plane++) {
            scratch[at + plane] = NO_LANES;
        }
    }
}
