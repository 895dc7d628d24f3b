// Copies runs over others of the same vector, and clears the rest. A thread has one node in 128 runs.
// For each vector, `inbox` holds the lanes kept, the lanes that give, and for each lane those that take it.

fn copied(lanes: vec4u, vector: u32) -> vec4u {
    let copies = vector * (2 + 128);
    var result = lanes & inbox[copies];
    for (var word = 0u; word < 4; word++) { // unroll
        for (var giving = lanes[word] & inbox[copies + 1][word]; giving != 0; giving &= giving - 1) {
            result |= inbox[copies + 2 + word * 32 + firstTrailingBit(giving)];
        }
    }
    return result;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let local = thread_index(invocation) / batch.vectors;
    let vector = thread_index(invocation) % batch.vectors;
    if (local >= slab.node_count) {
        return;
    }
    for (var plane = 0u; plane < SOURCE_PLANES; plane++) {
        let at = source_slot(local, plane, vector);
        sources[at] = copied(sources[at], vector);
    }
    for (var plane = SOURCE_PLANES; plane < PLANE_COUNT; plane++) {
        let at = own_slot(local, plane, vector);
        own_planes[at] = copied(own_planes[at], vector);
    }
}
