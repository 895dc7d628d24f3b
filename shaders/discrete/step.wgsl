// Advances one slab of nodes by one step. A thread has one node in 128 runs.
// A dense step gives the nodes of degree up to 15 a dispatch of their own, with half the counter and no hubs.
// Reads sources_low and sources_high; writes next_sources, own_planes, and the flows in scratch.

// Past this many neighbours, a node wakes the whole network rather than hold up the dispatch.
const MOST_WAKES = 4096u;

fn start_timers(site: Site, state: u32, lanes: vec4u, drawn: bool) {
    var waiting = lanes;
    loop {
        var chosen = waiting;
        var timer = tables[period_entry(state, site.vector.index)];
        if (drawn && any_lane(waiting)) {
            let word = firstTrailingBit(dot(select(vec4u(), vec4u(1, 2, 4, 8), waiting != NO_LANES), vec4u(1)));
            let bit = firstTrailingBit(waiting[word]);
            chosen = select(NO_LANES, vec4u(1u << bit), vec4u(word) == vec4u(0, 1, 2, 3));
            timer = draw_timer(state, site.node, site.vector, word * 32 + bit, batch.time + 1, 0);
        }
        for (var plane = 0u; plane < TIMER_PLANES; plane++) { // unroll
            planes[STATE_PLANES + plane] |= chosen & spread_bit(timer, plane);
        }
        waiting ^= chosen;
        continuing { break if !any_lane(waiting); }
    }
}

fn run_timers(site: Site, moved: vec4u) {
    var borrow = NO_LANES;
    for (var plane = 0u; plane < TIMER_PLANES; plane++) { // unroll
        borrow |= planes[STATE_PLANES + plane];
    }
    restless |= borrow;
    for (var plane = 0u; plane < TIMER_PLANES; plane++) { // unroll
        let bits = planes[STATE_PLANES + plane];
        planes[STATE_PLANES + plane] = (bits ^ borrow) & ~moved;
        borrow &= ~bits;
    }
    for (var state = 0u; state < STATE_COUNT; state++) { // unroll
        if (TIMER_PLANES > 0 && STATE_TIMER[state] != TIMER_NONE) {
            var entering = NO_LANES;
            for (var m = 0u; m < MOVE_COUNT; m++) { // unroll
                entering |= select(NO_LANES, flows[m], MOVE_TO[m] == state);
            }
            start_timers(site, state, entering, STATE_TIMER[state] == TIMER_DRAWN);
        }
    }
}

// Returns the lanes that moved.
fn apply_moves() -> vec4u {
    var moved = NO_LANES;
    var infected = NO_LANES;
    for (var m = 0u; m < MOVE_COUNT; m++) { // unroll
        moved |= flows[m];
        infected |= select(NO_LANES, flows[m], MOVE_INFECTS[m] == 1);
        for (var plane = 0u; plane < STATE_PLANES; plane++) { // unroll
            if ((((STATE_CODE[MOVE_FROM[m]] ^ STATE_CODE[MOVE_TO[m]]) >> plane) & 1) == 1) {
                planes[plane] ^= flows[m];
            }
        }
    }
    for (var ever = 0u; ever < EVER_PLANES; ever++) { // unroll
        flows[MOVE_COUNT] = infected & ~planes[EVER_PLANE];
        planes[EVER_PLANE] |= infected;
    }
    return moved;
}

// A node stays awake if it could move or did, and wakes its neighbours when it becomes a source in some lane.
// So a sleeping node has the same source planes in both buffers.
fn wake(site: Site, risen: vec4u) {
    let next = batch.time + 1;
    if (any_lane(restless)) {
        atomicStore(&activity[batch.stamps + site.node], next);
    }
    if (any_lane(risen)) {
        let first = rows[slab.out_offsets + site.local];
        let end = rows[slab.out_offsets + site.local + 1];
        if (end - first > MOST_WAKES) {
            atomicStore(&activity[0], next);
        } else {
            for (var arc = first; arc < end; arc++) {
                atomicStore(&activity[batch.stamps + rows[slab.out_neighbours + arc]], next);
            }
        }
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let item = thread_index(invocation) + select(0, slab.heavy_count * batch.vectors, ONLY_LIGHT);
    let position = item / batch.vectors;
    let vector = item - position * batch.vectors;
    if (position >= select(visited_count(), slab.heavy_count, ONLY_HEAVY)) {
        return;
    }
    let site = read_site(visited_node(position), vector);
    var were_sources: array<vec4u, max(1, SOURCE_PLANES)>;
    for (var plane = 0u; plane < SOURCE_PLANES; plane++) { // unroll
        planes[plane] = read_source(site.node, plane, vector);
        were_sources[plane] = planes[plane];
    }
    for (var plane = 0u; plane < OWN_PLANES; plane++) { // unroll
        planes[SOURCE_PLANES + plane] = own_planes[own_slot(site.local, SOURCE_PLANES + plane, vector)];
    }

    var setting = 0u;
    loop {
        decide(site, read_setting(vector, setting));
        setting++;
        continuing { break if !MANY_SETTINGS || setting >= site.vector.setting_count; }
    }
    let moved = apply_moves();
    run_timers(site, moved);

    var risen = NO_LANES;
    for (var plane = 0u; plane < SOURCE_PLANES; plane++) { // unroll
        next_sources[source_slot(site.local, plane, vector)] = planes[plane];
        risen |= planes[plane] & ~were_sources[plane];
    }
    for (var plane = 0u; plane < OWN_PLANES; plane++) { // unroll
        own_planes[own_slot(site.local, SOURCE_PLANES + plane, vector)] = planes[SOURCE_PLANES + plane];
    }
    for (var flow = 0u; flow < FLOW_COUNT; flow++) { // unroll
        scratch[flow_slot(flow, item)] = flows[flow];
    }
    if (SPARSE) {
        restless |= moved;
        wake(site, risen);
    }
}
