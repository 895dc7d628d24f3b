// Adds up the pieces of a hub, in scratch.

// #include "../shared/adder.wgsl"
// #include "planes.wgsl"

fn merge(contact: u32, at: u32, other: u32) {
    if (tries_edges(contact)) {
        let decided = scratch[other + Exposure.decided];
        scratch[at + Exposure.reached] = choose(scratch[at + Exposure.reached], scratch[other + Exposure.reached], decided);
        scratch[at + Exposure.decided] |= decided;
        scratch[at + Exposure.atRisk] |= scratch[other + Exposure.atRisk];
        return;
    }
    var carry = NO_LANES;
    for (var plane = 0u; plane < batch.piece_nibbles * 4; plane++) {
        let total = scratch[at + plane];
        let added = scratch[other + plane];
        scratch[at + plane] = total ^ added ^ carry;
        carry = carry_of(total, added, carry);
    }
}

// Adds to a piece the next FAN_IN - 1 of its hub that stand `stride` apart.
fn merge_pieces(piece: u32, contact: u32, vector: u32, stride: u32) {
    let own = slab.pieces + piece * Piece.WORDS;
    let span = min(FAN_IN * stride, rows[own + Piece.count] - rows[own + Piece.index]);
    for (var ahead = stride; ahead < span; ahead += stride) {
        merge(contact, piece_slot(piece, contact, vector), piece_slot(piece + ahead, contact, vector));
    }
}
