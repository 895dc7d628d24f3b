// The state of a thread's run, and what is tallied as it changes. assembly/continuous/layout.ts describes the tables,
// assembly/continuous/run.ts the words of nodes and tags, and src/engine/continuous/webgpu-layout.ts the rest.

var<private> run: Run;
// The run's place in the batch, and where its block of `memory` starts.
var<private> slot: u32;
var<private> block: u32;
// Every long loop uses it up, which bounds a dispatch.
var<private> fuel: i32;

const WAS_CASE = 64u;
const STAY_UNIT = 1024u;
const STAY_BITS = ~(STAY_UNIT - 1);
const KIND_BITS = 768u;
const INDEX_BITS = 255u;
const STAY_END = 0u;
const ATTEMPT = 256u;
const REPEATING_ATTEMPT = 512u;
const BOUNDARY = 768u;

fn load(at: u32) -> u32 {
    return memory[block + at];
}

fn store(at: u32, word: u32) {
    memory[block + at] = word;
}

fn table_ticks(at: u32) -> Ticks {
    return Ticks(tables[at], tables[at + 1]);
}

fn word_of(node: u32) -> u32 {
    return load(batch.nodes_at + node);
}

fn state_in(word: u32) -> u32 {
    return (word & 63) ^ settings.rest_state;
}

fn state_at(state: u32) -> u32 {
    return settings.states_at + 5 * state;
}

fn stay_end_of(node: u32) -> Ticks {
    return Ticks(load(batch.stay_ends_at + 2 * node), load(batch.stay_ends_at + 2 * node + 1));
}

// Ends the dispatch for this run, and tells the host why.
fn fail(fault: u32) {
    atomicOr(&tallies[FAULTS], fault);
    fuel = 0;
}

// At the start of the run, a case is not counted as incidence.
fn change_state(node: u32, to: u32, is_start: bool) {
    var word = word_of(node);
    let old = state_in(word);
    store(COUNTS_AT + old, load(COUNTS_AT + old) - 1);
    store(COUNTS_AT + to, load(COUNTS_AT + to) + 1);
    let change = tables[state_at(to)] - tables[state_at(old)];
    if (change != 0) {
        // Moves at one instant count together, so a peak is known only once time has moved on.
        if (any(run.now != run.settled_time)) { note_peak(); }
        run.settled_time = run.now;
        run.cases += change;
    }
    if (change == 1) {
        run.incidence += u32(!is_start);
        run.final_size += u32((word & WAS_CASE) == 0);
        if (NODE_TALLIES) { tally_infection(node, (word & WAS_CASE) == 0); }
        word |= WAS_CASE;
    }
    if (GROUPS) {
        let column = batch.run_count + tables[settings.groups_at + node];
        atomicSub(&tallies[record_cell(old, column)], 1);
        atomicAdd(&tallies[record_cell(to, column)], 1);
        if (change == 1 && !is_start) { atomicAdd(&tallies[record_cell(settings.state_count, column)], 1); }
    }
    word = (word ^ old ^ to) + STAY_UNIT;
    run.era += u32(word < STAY_UNIT && !RESAMPLED);
    store(batch.nodes_at + node, word);
}

fn note_peak() {
    if (run.cases > run.peak) {
        run.peak = run.cases;
        run.peak_time = run.settled_time;
    }
}

fn tally_infection(node: u32, is_first: bool) {
    let at = batch.node_tallies_at + 4 * node;
    atomicAdd(&tallies[at + 3], 1);
    if (!is_first) { return; }
    atomicAdd(&tallies[at + 2], 1);
    let time = halved(shifted_down(plus(run.now, run.now), settings.tally_shift));
    let high = plus(time, Ticks(atomicAdd(&tallies[at], time.x), 0)).y;
    if (high != 0) { atomicAdd(&tallies[at + 1], high); }
}

fn record_cell(row: u32, column: u32) -> u32 {
    let width = batch.run_count + settings.group_count;
    return batch.records_at + (run.record * (settings.state_count + 1) + row) * width + column;
}

fn write_record() {
    for (var state = 0u; state < settings.state_count; state++) {
        atomicStore(&tallies[record_cell(state, slot)], load(COUNTS_AT + state));
    }
    atomicStore(&tallies[record_cell(settings.state_count, slot)], run.incidence);
    run.incidence = 0;
    run.record++;
    run.record_fraction += settings.record_fraction;
    let carry = Ticks(u32(run.record_fraction < settings.record_fraction), 0);
    run.record_time = plus(plus(run.record_time, settings.record_step), carry);
}

fn close_run() {
    note_peak();
    write_record();
    let at = STATUS_WORDS + 8 * slot;
    let summary = array(
        run.peak_time.x, run.peak_time.y, run.settled_time.x, run.settled_time.y,
        run.peak, run.final_size, run.cases, run.record,
    );
    for (var word = 0u; word < 8; word++) { // unroll
        atomicStore(&tallies[at + word], summary[word]);
    }
    atomicMax(&tallies[RECORDS_WRITTEN], run.record);
}
