// One synchronous step of a slab of nodes, by multi-spin coding. A thread has one node in 128 runs.
// A dense step bins by degree: light nodes get a dispatch of their own, with half the counter, before the others.
// Reads sources_low and sources_high; writes next_sources, private_planes, and the flows in scratch.

// #include "active.wgsl"
// #include "decide.wgsl"
// #include "hubs.wgsl"
// #include "timers.wgsl"

// Returns the lanes that changed state.
fn apply_transitions() -> vec4u {
    var changed = NO_LANES;
    var infected = NO_LANES;
    for (var t = 0u; t < TRANSITION_COUNT; t++) { // unroll
        changed |= flows[t];
        infected |= select(NO_LANES, flows[t], INFECTS[t] == 1);
        for (var plane = 0u; plane < STATE_PLANES; plane++) { // unroll
            if ((((STATE_CODE[FROM_STATE[t]] ^ STATE_CODE[TO_STATE[t]]) >> plane) & 1) == 1) {
                planes[plane] ^= flows[t];
            }
        }
    }
    for (var ever = 0u; ever < EVER_PLANES; ever++) { // unroll
        flows[TRANSITION_COUNT] = infected & ~planes[EVER_PLANE];
        planes[EVER_PLANE] |= infected;
    }
    return changed;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    var slot = thread_index(invocation);
    if (READS_PIECES && (ONLY_PIECES || slot < piece_threads())) {
        if (slot < piece_threads()) {
            read_piece(slot);
        }
        return;
    }
    if (ONLY_LIGHT) {
        slot += slab.heavy_count * batch.vectors - piece_threads();
    }
    let position = slot / batch.vectors;
    let vector = slot - position * batch.vectors;
    if (position >= select(visited_count(), slab.heavy_count, ONLY_HEAVY)) {
        return;
    }
    let item = read_item(visited_node(position), vector);
    if (MAX_DEGREE > PIECE_ARCS && item.is_hub) {
        for (var contact = 0u; contact < CONTACT_COUNT; contact++) {
            merge_pieces(item.piece, contact, vector, slab.last_stride);
        }
    }
    var were_sources: array<vec4u, max(1, SOURCE_PLANES)>;
    for (var plane = 0u; plane < SOURCE_PLANES; plane++) { // unroll
        planes[plane] = read_source(item.node, plane, vector);
        were_sources[plane] = planes[plane];
    }
    for (var plane = 0u; plane < PRIVATE_PLANES; plane++) { // unroll
        planes[SOURCE_PLANES + plane] = private_planes[private_slot(item.local, SOURCE_PLANES + plane, vector)];
    }

    var regime = 0u;
    loop {
        decide(item, read_regime(vector, regime));
        regime++;
        continuing { break if !MANY_REGIMES || regime >= item.vector.regime_count; }
    }
    let changed = apply_transitions();
    run_timers(item.node, item.vector, changed);

    var new_sources = NO_LANES;
    for (var plane = 0u; plane < SOURCE_PLANES; plane++) { // unroll
        next_sources[source_slot(item.local, plane, vector)] = planes[plane];
        new_sources |= planes[plane] & ~were_sources[plane];
    }
    for (var plane = 0u; plane < PRIVATE_PLANES; plane++) { // unroll
        private_planes[private_slot(item.local, SOURCE_PLANES + plane, vector)] = planes[SOURCE_PLANES + plane];
    }
    for (var flow = 0u; flow < FLOW_COUNT; flow++) { // unroll
        scratch[flow_slot(flow, slot)] = flows[flow];
    }
    if (SPARSE) {
        may_change |= changed;
        activate(item.local, item.node, new_sources);
    }
}
