// Large dispatches spill into a second dimension, since each holds at most 65,535 workgroups.

struct Invocation {
    @builtin(global_invocation_id) id: vec3u,
    @builtin(num_workgroups) workgroups: vec3u,
}

fn thread_index(invocation: Invocation) -> u32 {
    return invocation.id.y * invocation.workgroups.x * WORKGROUP_SIZE + invocation.id.x;
}
