// Takes nodes of a slab out of the rest state. A thread has one node in one run.
// `inbox` holds where each slab's entries start, then the entries: a node, and its lane × 256 + its state.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let entry = inbox[slab.index] + 2 * thread_index(invocation);
    if (entry >= inbox[slab.index + 1]) {
        return;
    }
    let node = inbox[entry];
    let local = node - slab.first_node;
    let state = inbox[entry + 1] & 255;
    let lane = (inbox[entry + 1] >> 8) & 127;
    let vector = inbox[entry + 1] >> 15;

    var timer = 0u;
    if (TIMER_PLANES > 0 && STATE_TIMER[state] == TIMER_FIXED) {
        timer = tables[period_entry(state, vector)];
    } else if (TIMER_PLANES > 0 && STATE_TIMER[state] == TIMER_DRAWN) {
        timer = draw_timer(state, node, read_vector(vector), lane, batch.time, 1);
    }

    let word = lane / 32;
    let bit = 1u << (lane % 32);
    for (var plane = 0u; plane < PLANE_COUNT; plane++) { // unroll
        var value = STATE_INFECTED[state];
        if (plane < STATE_PLANES) {
            value = STATE_CODE[state] >> (plane % 32);
        } else if (plane < EVER_PLANE) {
            value = timer >> ((plane + 32 - STATE_PLANES) % 32);
        }
        if ((value & 1) == 1 && plane < SOURCE_PLANES) {
            atomicOr(&sources[source_slot(local, plane, vector) * 4 + word], bit);
        } else if ((value & 1) == 1) {
            atomicOr(&own_planes[own_slot(local, plane, vector) * 4 + word], bit);
        }
    }
}
