// Trials on single edges, for weights and for the proportional rule.
// Eight edges share a xoshiro128++ stream, started from Threefry, that gives each its first eight digits for a
// third of the cost. The few lanes still tied then take digits from Threefry itself.

const STREAM_EDGES = 8u;

struct Reach {
    // Lanes in which some trial succeeded, and those in which the last such was on an edge from a source.
    decided: vec4u,
    reached: vec4u,
    // Lanes with an edge from a source that could have succeeded.
    exposed: vec4u,
}

fn next_word(s: ptr<function, array<vec4u, 4>>) -> vec4u {
    let word = rotate(s[0] + s[3], 7) + s[0];
    let shifted = s[1] << vec4u(9);
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 11);
    return word;
}

fn edge_block(vector: Vector, arc: u32, move_index: u32, block: u32) -> array<vec4u, 4> {
    let key = vec4u(vector.seed, PURPOSE_EDGE, 0);
    return threefry_wide(key, slab.first_arc + arc, batch.time, vector.words, (move_index << 8) | block);
}

fn break_ties(contest: ptr<function, Contest>, threshold: vec2u, vector: Vector, arc: u32, move_index: u32) {
    var block = 2u;
    loop {
        let random = edge_block(vector, arc, move_index, block);
        let digits = threshold_digits(threshold, block);
        for (var digit = 0u; digit < 4; digit++) { // unroll
            compare_digit(contest, spread_bit(digits, 31 - digit), random[digit]);
        }
        block++;
        continuing { break if !any_lane(contest.tied) || block > LAST_BLOCK; }
    }
}

// `first` is a multiple of STREAM_EDGES arcs into its row.
fn try_edges(first: u32, end: u32, move_index: u32, plane: u32, vector: Vector, setting: Setting) -> Reach {
    let thresholds = table_data(setting.table, move_index);
    var reach = Reach();
    var arc = first;
    if (first < end && any_lane(setting.lanes)) {
        loop {
            var stream = edge_block(vector, arc, move_index, 0);
            let stream_end = min(end, arc + STREAM_EDGES);
            loop {
                let threshold = read_threshold(thresholds + 2 * rows[slab.classes + arc]);
                let lanes = select(NO_LANES, setting.lanes, any(threshold != vec2u()));
                let from_source = lanes & read_source(rows[slab.neighbours + arc], plane, vector.index);
                var contest = Contest(select(from_source & ~reach.reached, lanes, EXPOSURE == EXPOSURE_PICK), NO_LANES);
                for (var digit = 0u; digit < 8; digit++) { // unroll
                    compare_digit(&contest, spread_bit(threshold.x, 31 - digit), next_word(&stream));
                }
                if (any_lane(contest.tied)) {
                    break_ties(&contest, threshold, vector, arc, move_index);
                }
                reach.decided |= contest.won;
                reach.reached = choose(reach.reached, from_source, contest.won);
                reach.exposed |= from_source;
                arc++;
                continuing { break if arc >= stream_end; }
            }
            continuing { break if arc >= end; }
        }
    }
    return reach;
}
