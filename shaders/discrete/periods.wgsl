// A timer holds the steps that a lane stays in its state after the coming one. It is zero in states without a period.

fn period_entry(state: u32, vector: u32) -> u32 {
    return read_setting(vector, 0).table + (MOVE_COUNT + state) * 4;
}

// `placed` keeps a restart apart from a move at the same time.
fn draw_timer(state: u32, node: u32, vector: Vector, lane: u32, time: u32, placed: u32) -> u32 {
    let run = vector.number * 128 + lane;
    let number = threefry(vec4u(vector.seed, PURPOSE_PERIOD, 0), vec4u(node, time, run, placed)).xy;
    let entry = period_entry(state, vector.index);
    let thresholds = table_data(read_setting(vector.index, 0).table, MOVE_COUNT + state);
    // Thresholds fall, and the stay outlasts each one that is above the number.
    var low = 0u;
    var high = tables[entry + 1];
    while (low < high) {
        let middle = (low + high) / 2;
        let threshold = read_threshold(thresholds + 2 * middle);
        if (number.x < threshold.x || (number.x == threshold.x && number.y < threshold.y)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return tables[entry] + low;
}
