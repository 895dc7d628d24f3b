// A node that enters a state draws, from one stream, when it will leave (the first of competing exits) and every
// attempt that it will make till then (Poisson processes, thinned by weight). Attempts come one at a time, so that a
// hub's can be spread over dispatches.
// #include "contact-list.wgsl"
// #include "draws.wgsl"
// #include "steps.wgsl"

var<private> stay: Stay;

// How the attempts of the open process are drawn: the first on each arc, or all those of the node's row of arcs.
const CLOSED = 0u;
const BY_ARC = 1u;
const BY_ROW = 2u;
const SPONTANEOUS = 3u;
const BY_CONTACT_LIST = 4u;
const BY_ARC_STEPS = 5u;

struct Attempt {
    is_made: bool,
    node: u32,
    // Whether it is only the first on its arc. If so it comes `wait` after its target is susceptible, and otherwise at
    // `stay.attempt_time`.
    is_first: bool,
    wait: Ticks,
    nonce: u32,
    log_mean: i32,
}

fn table_ticks(at: u32) -> Ticks {
    return Ticks(tables[at], tables[at + 1]);
}

fn state_at(state: u32) -> u32 {
    return settings.states_at + State.WORDS * state;
}

fn is_case(state: u32) -> u32 {
    return tables[state_at(state) + State.infected];
}

// Whether a stay in this state has anything to draw.
fn is_active(state: u32) -> bool {
    let at = state_at(state);
    return (tables[at + State.exitsAt] != tables[at + State.exitsEnd])
        | (tables[at + State.processesAt] != tables[at + State.processesEnd]);
}

fn process_at(process: u32) -> u32 {
    return settings.processes_at + Process.WORDS * process;
}

// Sets `stay.end` and readies the attempts. Returns the state that comes next, unless the stay is endless.
fn draw_stay(node: u32, state: u32, now: Ticks, number: u32, epoch: u32) -> u32 {
    let at = state_at(state);
    stay.stream = random_block(NODE_PURPOSE, node, number, epoch);
    stay.node = node;
    stay.start = now;
    stay.end = NEVER;
    stay.next_process = tables[at + State.processesAt];
    stay.processes_end = tables[at + State.processesEnd];
    var to = 0u;
    var exit = tables[at + State.exitsAt];
    let exits_end = tables[at + State.exitsEnd];
    if (exit == exits_end) { return to; }
    loop {
        let kind = tables[exit + Exit.kind];
        var value = table_ticks(exit + Exit.value);
        if (kind == ExitKind.perNode) { value.x = tables[value.x + node]; }
        let word = next_word();
        let log_mean = select(0, i32(value.x), kind <= ExitKind.perNode);
        let quantiles_at = select(settings.exponential_at, value.x, kind == ExitKind.period);
        var drawn = delay(log_quantile(quantiles_at, word) + log_mean);
        if (STEPPED && kind == ExitKind.period) { drawn = Ticks(0, max(1, drawn.y + top_bits(drawn.x, 1))); }
        let time = plus(now, select(drawn, value, kind == ExitKind.fixed));
        let is_sooner = (kind != ExitKind.branch) & (log_mean < LOG_INFINITY) & before(time, stay.end);
        stay.end = select(stay.end, time, is_sooner);
        to = select(to, tables[exit + Exit.to], is_sooner | ((kind == ExitKind.branch) & (word < value.x)));
        exit += Exit.WORDS;
        continuing { break if exit == exits_end; }
    }
    return to;
}

fn is_within_horizon(time: Ticks) -> bool {
    return (settings.open_ended != 0) | !before(settings.horizon, time);
}

fn has_attempts_to_draw() -> bool {
    return (stay.drawing != CLOSED) | (stay.next_process != stay.processes_end);
}

fn log_inverse_weight(index: u32) -> i32 {
    if (WEIGHTED) { return arc_data[index]; }
    return 0;
}

// Readies the next process of the stay. It remains closed if it has no attempts.
fn open_process() {
    stay.process = tables[stay.next_process];
    stay.next_process++;
    let at = process_at(stay.process);
    stay.log_mean = i32(tables[at + Process.logMean]);
    if (THINNING && tables[at + Process.isSpontaneous] != 0) {
        let log_means_at = tables[at + Process.logMeansAt];
        if (log_means_at != 0) { stay.log_mean = i32(tables[log_means_at + stay.node]); }
        stay.drawing = SPONTANEOUS;
        stay.arcs = 1;
        return;
    }
    stay.row = tables[at + Process.firstRow] + stay.node;
    stay.arc = offsets[stay.row];
    stay.arcs = offsets[stay.row + 1] - stay.arc;
    if (TEMPORAL) {
        if (stay.arcs > 0 && open_contact_list()) { stay.drawing = BY_CONTACT_LIST; }
        return;
    }
    let log_wait = stay.log_mean + log_inverse_weight(settings.arc_count + stay.row);
    if ((stay.arcs == 0) | (log_wait >= LOG_INFINITY)) { return; }
    stay.drawing = BY_ARC;
    if (before(plus(stay.start, antilog(log_wait + i32(settings.log_row_stay))), stay.end)) { return; }
    if (BY_STEP && log_wait < i32(LONGEST_STEP_WAIT)) {
        stay.drawing = BY_ARC_STEPS;
        stay.position.x = 0;
        return;
    }
    stay.drawing = BY_ROW;
    stay.log_mean = log_wait - i32(tables[settings.log_degrees_at + stay.arcs]);
    stay.attempt_time = stay.start;
}

// In discrete time, the steps of a stay on one arc after another are a sequence of Bernoulli trials, and a geometric
// gap leads to the next success. `stay.position.x` is the next trial, in steps from the start of the stay on `stay.arc`.
fn draw_stepped_attempt() -> Attempt {
    let nonce = next_word();
    let wait = exponential(nonce, stay.log_mean);
    let steps = stay.end.y - stay.start.y;
    let trial = stay.position.x + wait.y;
    let is_made = trial / steps < stay.arcs;
    let skipped = select(0, trial / steps, is_made);
    stay.arc += skipped;
    stay.arcs -= skipped;
    stay.attempt_time = Ticks(wait.x, stay.start.y + trial % steps);
    stay.position.x = select(steps, trial % steps + 1, REPEATS);
    stay.drawing = select(CLOSED, BY_ARC_STEPS, is_made);
    return Attempt(is_made, neighbours[stay.arc], false, wait, nonce, stay.log_mean);
}

// The next attempt of the open process, which closes after its last.
fn draw_attempt() -> Attempt {
    if (TEMPORAL && stay.drawing == BY_CONTACT_LIST) { return draw_listed_attempt(); }
    if (BY_STEP && stay.drawing == BY_ARC_STEPS) { return draw_stepped_attempt(); }
    let by_row = stay.drawing == BY_ROW;
    let is_spontaneous = THINNING & (stay.drawing == SPONTANEOUS);
    var nonce = next_word();
    var arc = stay.arc;
    let log_mean = stay.log_mean + select(log_inverse_weight(arc), 0, by_row | is_spontaneous);
    let wait = exponential(nonce, log_mean);
    var is_made = log_mean < LOG_INFINITY;
    if (by_row) {
        stay.attempt_time = plus(stay.attempt_time, wait);
        is_made = before(stay.attempt_time, stay.end);
        if (is_made) {
            nonce = next_word();
            arc += high_product(nonce, stay.arcs);
            if (WEIGHTED) {
                let least = arc_data[settings.arc_count + stay.row];
                let share = antilog(LOG_WORD + least - arc_data[arc]);
                is_made = before(Ticks(next_word(), 0), share);
            }
        } else {
            stay.drawing = CLOSED;
        }
    } else {
        stay.arc++;
        stay.arcs--;
        stay.drawing = select(stay.drawing, CLOSED, stay.arcs == 0);
    }
    return Attempt(is_made, select(neighbours[arc], stay.node, is_spontaneous), !by_row, wait, nonce, log_mean);
}
