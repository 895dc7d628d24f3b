// The baseline: one step of SIS with a thread, and a whole word, for each node of each run.
// States are laid out [node][run], so that adjacent threads read adjacent memory here too.
//
// Bindings: offsets, neighbours (the network); before, after (1 if infected); cases ([step][run]); step_index.
// Constants: NODES, RUNS, and BETA and GAMMA in units of 2^-32.

const WORD_RANGE = 4294967296.0;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let thread = thread_index(invocation);
    if (thread >= NODES * RUNS) { return; }
    let node = thread / RUNS;
    let run = thread % RUNS;

    var infected = before[thread] == 1u;
    var chance = f32(GAMMA) / WORD_RANGE;
    if (!infected) {
        var sources = 0u;
        for (var arc = offsets[node]; arc < offsets[node + 1u]; arc++) {
            sources += before[neighbours[arc] * RUNS + run];
        }
        chance = 1.0 - pow(1.0 - f32(BETA) / WORD_RANGE, f32(sources));
    }
    if (chance > 0.0 && f32(threefry(vec4u(1u), vec4u(node, run, step_index, 0u)).x) / WORD_RANGE < chance) {
        infected = !infected;
    }
    after[thread] = u32(infected);
    if (infected) { atomicAdd(&cases[step_index * RUNS + run], 1u); }
}
