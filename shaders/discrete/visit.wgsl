// Which of a slab's nodes a step visits: those that collect.wgsl listed, or else all, in order of degree so that
// neighbouring threads loop equally long.

fn visited_count() -> u32 {
    if (SPARSE) {
        return atomicLoad(&activity[1 + slab.index]);
    }
    return slab.node_count;
}

fn visited_node(position: u32) -> u32 {
    if (SPARSE) {
        return atomicLoad(&activity[batch.list + position]);
    }
    return rows[slab.order + position];
}
