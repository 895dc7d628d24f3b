// Reads a hub's arcs in pieces, so that no thread of the step has a long row. A thread has one piece, one contact
// move and one vector, and writes to scratch a count, or the three planes of a Reach.
// A piece is four words of `rows`: its first arc, its end, its index in the hub, and the hub's number of pieces.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let thread = thread_index(invocation);
    let vector = thread % batch.vectors;
    let contact = (thread / batch.vectors) % CONTACT_COUNT;
    let piece = thread / (batch.vectors * CONTACT_COUNT);
    if (piece >= slab.piece_count) {
        return;
    }
    let first = rows[slab.pieces + piece * 4];
    let end = rows[slab.pieces + piece * 4 + 1];
    let move_index = CONTACT_MOVE[contact];
    let at = piece_slot(piece, contact, vector);

    if (BY_EDGES) {
        let runs = read_vector(vector);
        var all = Reach();
        var setting = 0u;
        loop {
            let reach = try_edges(first, end, move_index, MOVE_SOURCE[move_index], runs, read_setting(vector, setting));
            all = Reach(all.decided | reach.decided, all.reached | reach.reached, all.exposed | reach.exposed);
            setting++;
            continuing { break if setting >= runs.setting_count; }
        }
        scratch[at] = all.decided;
        scratch[at + 1] = all.reached;
        scratch[at + 2] = all.exposed;
    } else {
        let counter = count_sources(first, end, MOVE_SOURCE[move_index], vector);
        for (var plane = 0u; plane < 8; plane++) { // unroll
            scratch[at + plane] = counter[plane];
        }
        for (var plane = 8u; plane < batch.piece_nibbles * 4; plane++) {
            scratch[at + plane] = NO_LANES;
        }
    }
}
