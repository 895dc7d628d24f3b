// One level of a tree reduction of a hub's pieces. The step itself does the last level, so only a hub of more than
// FAN_IN pieces needs this. Threads are numbered as in hubs.wgsl.

// #include "hub-sums.wgsl"

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let thread = thread_index(invocation);
    let piece = thread / (batch.vectors * CONTACT_COUNT);
    if (piece < slab.piece_count && rows[slab.pieces + piece * Piece.WORDS + Piece.index] % (FAN_IN * level.stride) == 0) {
        merge_pieces(piece, (thread / batch.vectors) % CONTACT_COUNT, thread % batch.vectors, level.stride);
    }
}
