// Stream compaction: lists the slab's active nodes, and sizes the indirect dispatches that will visit them.

// #include "hubs.wgsl"

fn grow_dispatch(at: u32, threads: u32) {
    let workgroups = (threads + WORKGROUP_SIZE - 1) / WORKGROUP_SIZE;
    atomicMax(&dispatches[at], min(workgroups, batch.dispatch_width));
    atomicMax(&dispatches[at + 1], (workgroups + batch.dispatch_width - 1) / batch.dispatch_width);
    atomicStore(&dispatches[at + 2], 1);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let thread = thread_index(invocation);
    if (READS_PIECES && thread < piece_threads()) {
        read_piece(thread);
        return;
    }
    let first = (thread - piece_threads()) * COMPACT_NODES;
    let end = min(first + COMPACT_NODES, slab.node_count);
    // The test is >=, since an earlier slab may already have stamped the next step.
    let all_active = batch.stale == 1 || atomicLoad(&activity[Activity.all]) >= batch.time;
    var found = 0u;
    for (var local = first; local < end; local++) {
        if (all_active || atomicLoad(&activity[batch.stamps + slab.first_node + local]) >= batch.time) {
            found |= 1u << (local - first);
        }
    }
    if (found == 0) {
        return;
    }
    var position = atomicAdd(&activity[Activity.counts + slab.index], countOneBits(found));
    for (; found != 0; found &= found - 1) {
        atomicStore(&activity[batch.list + position], first + firstTrailingBit(found));
        position++;
    }
    grow_dispatch(slab.index * Dispatch.WORDS + Dispatch.step, position * batch.vectors);
    grow_dispatch(slab.index * Dispatch.WORDS + Dispatch.tally, ((position + STRIP_NODES - 1) / STRIP_NODES) * batch.vectors * FLOW_COUNT);
}
