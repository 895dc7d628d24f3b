// Lists the slab's nodes that are awake, and sizes the dispatches that will visit them.
// `activity` holds the time at which all must wake, a count for each slab, the list, and each node's time to wake.

fn grow_dispatch(at: u32, threads: u32) {
    atomicMax(&dispatches[at], (threads + WORKGROUP_SIZE - 1) / WORKGROUP_SIZE);
    atomicStore(&dispatches[at + 1], 1);
    atomicStore(&dispatches[at + 2], 1);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let first = thread_index(invocation) * COLLECT_NODES;
    let end = min(first + COLLECT_NODES, slab.node_count);
    // An earlier slab may have set a time to the next step already, which must not hide this one.
    let all_awake = batch.stale == 1 || atomicLoad(&activity[0]) >= batch.time;
    var awake = 0u;
    for (var local = first; local < end; local++) {
        if (all_awake || atomicLoad(&activity[batch.stamps + slab.first_node + local]) >= batch.time) {
            awake |= 1u << (local - first);
        }
    }
    if (awake == 0) {
        return;
    }
    var position = atomicAdd(&activity[1 + slab.index], countOneBits(awake));
    for (; awake != 0; awake &= awake - 1) {
        atomicStore(&activity[batch.list + position], first + firstTrailingBit(awake));
        position++;
    }
    grow_dispatch(slab.index * 8, position * batch.vectors);
    grow_dispatch(slab.index * 8 + 4, ((position + STRIP_NODES - 1) / STRIP_NODES) * batch.vectors * FLOW_COUNT);
}
