// A node that enters a state draws, from one stream, when it will leave and every attempt that it will make till then.
// The attempts are drawn a channel at a time, in a loop that can stop and resume, since a hub's may be many.

// How the open channel's attempts are being drawn: see `drawContacts` in assembly/continuous/stay.ts.
const CLOSED = 0u;
const BY_ARC = 1u;
const BY_ROW = 2u;
const TO_ITSELF = 3u;

fn channel_at(tag: u32) -> u32 {
    return settings.channels_at + 9 * (tag & INDEX_BITS);
}

fn stance_of(channel: u32, node: u32) -> u32 {
    return tables[tables[channel + 2] + state_in(word_of(node))];
}

fn outlook_of(channel: u32, node: u32) -> u32 {
    return stance_of(channel, node) & ~IS_SOURCE;
}

// The time from which an attempt on `node` could succeed; ENDLESS if never.
fn opening_of(channel: u32, node: u32) -> Ticks {
    let outlook = outlook_of(channel, node);
    if (REPEATS && outlook == OUTLOOK_AFTER_STAY) {
        let end = stay_end_of(node);
        return select(run.now, end, before(run.now, end));
    }
    return select(run.now, ENDLESS, outlook == OUTLOOK_NEVER);
}

fn is_active(state: u32) -> bool {
    let at = state_at(state);
    return (tables[at + 1] != tables[at + 2]) | (tables[at + 3] != tables[at + 4]);
}

// Queues the end of the stay that `node` has just begun, and readies its attempts.
fn draw_stay(node: u32, word: u32) {
    let state = state_at(state_in(word));
    let stay = word & STAY_BITS;
    // A resampled run inherits stay numbers that it may have used itself.
    run.stream = encrypt(NODE_PURPOSE, node, select(stay, run.stays, RESAMPLED), run.era);
    run.stays++;
    var end = ENDLESS;
    var to = 0u;
    for (var exit = tables[state + 1]; exit < tables[state + 2]; exit += 4) {
        let kind = tables[exit];
        var value = tables[exit + 2];
        let random = next_word();
        if (kind == EXIT_PER_NODE) { value = tables[value + node]; }
        let log_mean = select(0, i32(value), kind <= EXIT_PER_NODE);
        let drawn = delay(log_quantile(select(settings.exponential_at, value, kind == EXIT_PERIOD), random) + log_mean);
        let time = plus(run.now, select(drawn, table_ticks(exit + 2), kind == EXIT_FIXED));
        let is_sooner = (kind != EXIT_BRANCH) & (log_mean < LOG_LIMIT) & before(time, end);
        if (is_sooner) { end = time; }
        if (is_sooner | ((kind == EXIT_BRANCH) & (random < value))) { to = tables[exit + 1]; }
    }
    if (REPEATS) {
        store(batch.stay_ends_at + 2 * node, end.x);
        store(batch.stay_ends_at + 2 * node + 1, end.y);
    }
    if (before(end, ENDLESS)) { enqueue(Event(end, node, stay | STAY_END | to, node, 0, 0)); }
    run.source = node;
    run.tag = stay;
    run.stay_end = end;
    run.next_channel = tables[state + 3];
    run.channels_end = tables[state + 4];
}

fn has_attempts_to_draw() -> bool {
    return (run.drawing != CLOSED) | (run.next_channel != run.channels_end);
}

fn lightness_at(index: u32) -> i32 {
    if (WEIGHTED) { return lightness[index]; }
    return 0;
}

fn open_channel() {
    run.tag = (run.tag & STAY_BITS) | tables[run.next_channel];
    run.next_channel++;
    let channel = channel_at(run.tag);
    run.log_mean = i32(tables[channel + 1]);
    if (SWITCHES && tables[channel + 3] != 0) {
        let node_means_at = tables[channel + 4];
        if (node_means_at != 0) { run.log_mean = i32(tables[node_means_at + run.source]); }
        run.drawing = TO_ITSELF;
        run.arcs = 1;
        return;
    }
    run.arc = rows[2 * run.source];
    run.arcs = rows[2 * run.source + 2] - run.arc;
    let log_wait = run.log_mean + lightness_at(settings.arc_count + run.source);
    if ((run.arcs == 0) | (log_wait >= LOG_LIMIT)) { return; }
    run.drawing = BY_ARC;
    if (before(plus(run.now, power(log_wait)), run.stay_end)) { return; }
    run.drawing = BY_ROW;
    run.log_mean = log_wait - i32(rows[2 * run.source + 1]);
    run.attempt_time = run.now;
}

fn draw_attempt() {
    let by_row = run.drawing == BY_ROW;
    let to_itself = SWITCHES && run.drawing == TO_ITSELF;
    var luck = next_word();
    var arc = run.arc;
    let log_mean = run.log_mean + select(lightness_at(arc), 0, by_row | to_itself);
    let wait = exponential(luck, log_mean);
    var is_made = log_mean < LOG_LIMIT;
    if (by_row) {
        run.attempt_time = plus(run.attempt_time, wait);
        if (!before(run.attempt_time, run.stay_end)) {
            run.drawing = CLOSED;
            return;
        }
        luck = next_word();
        arc += high_product(luck, run.arcs);
        if (WEIGHTED) {
            let share = power(LOG_WORD + lightness[settings.arc_count + run.source] - lightness[arc]);
            is_made = before(Ticks(next_word(), 0), share);
        }
    } else {
        run.arc++;
        run.arcs--;
        if (run.arcs == 0) { run.drawing = CLOSED; }
    }
    let node = select(neighbours[arc], run.source, to_itself);
    let opening = opening_of(channel_at(run.tag), node);
    let time = select(plus(opening, wait), run.attempt_time, by_row);
    // An endless opening wraps round, and so fails the first test.
    if (is_made & !before(time, opening) & before(time, run.stay_end)) {
        let kind = select(ATTEMPT, REPEATING_ATTEMPT, REPEATS & !by_row);
        enqueue(Event(time, node, run.tag | kind, run.source, luck, log_mean));
    }
}
