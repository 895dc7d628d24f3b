// Reads the source planes of neighbours, and counts them.

fn read_source(node: u32, plane: u32, vector: u32) -> vec4u {
    if (SPLIT_SOURCES && node >= batch.split_node) {
        return sources_high[((node - batch.split_node) * SOURCE_PLANES + plane) * batch.vectors + vector];
    }
    return sources_low[(node * SOURCE_PLANES + plane) * batch.vectors + vector];
}

fn read_neighbour(arc: u32, end: u32, plane: u32, vector: u32) -> vec4u {
    var lanes = NO_LANES;
    if (arc < end) {
        lanes = read_source(rows[slab.neighbours + arc], plane, vector);
    }
    return lanes;
}

// At most PIECE_ARCS arcs.
fn count_sources(first: u32, end: u32, plane: u32, vector: u32) -> Counter {
    var counter = Counter();
    var arc = first;
    loop {
        add_four(
            &counter,
            read_neighbour(arc, end, plane, vector),
            read_neighbour(arc + 1, end, plane, vector),
            read_neighbour(arc + 2, end, plane, vector),
            read_neighbour(arc + 3, end, plane, vector),
        );
        arc += 4;
        continuing { break if arc >= end; }
    }
    return counter;
}
