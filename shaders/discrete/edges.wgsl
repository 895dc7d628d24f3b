// Trials on single edges, for weights and for the proportional rule.

struct Reach {
    // Lanes in which some trial succeeded, and those in which the last such was on an edge from a source.
    decided: vec4u,
    reached: vec4u,
    // Lanes with an edge from a source that could have succeeded.
    exposed: vec4u,
}

fn try_edge(arc: u32, move_index: u32, vector: Vector, lanes: vec4u, threshold: vec2u) -> vec4u {
    var contest = Contest();
    contest.tied = lanes;
    if (any_lane(lanes)) {
        start_contest(&contest, vector, PURPOSE_EDGE, slab.first_arc + arc, move_index);
        loop {
            compare_digit(&contest, digit_of(threshold, contest));
            continuing { break if is_settled(contest); }
        }
    }
    return contest.won;
}

fn try_edges(first: u32, end: u32, move_index: u32, plane: u32, vector: Vector, setting: Setting) -> Reach {
    let thresholds = table_data(setting.table, move_index);
    var reach = Reach();
    var arc = first;
    if (first < end && any_lane(setting.lanes)) {
        loop {
            let threshold = read_threshold(thresholds + 2 * rows[slab.classes + arc]);
            let lanes = select(NO_LANES, setting.lanes, any(threshold != vec2u()));
            let from_source = lanes & read_source(rows[slab.neighbours + arc], plane, vector.index);
            let trying = select(from_source & ~reach.reached, lanes, EXPOSURE == EXPOSURE_PICK);
            let won = try_edge(arc, move_index, vector, trying, threshold);
            reach = Reach(reach.decided | won, choose(reach.reached, from_source, won), reach.exposed | from_source);
            arc++;
            continuing { break if arc >= end; }
        }
    }
    return reach;
}
