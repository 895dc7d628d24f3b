// Decides which lanes of one node and vector make which move.

struct Site {
    // The node's index in its slab, and in the network.
    local: u32,
    node: u32,
    // Its incoming arcs, unless it is a hub: then there are none here, and its first piece holds their sum.
    first: u32,
    end: u32,
    is_hub: bool,
    piece: u32,
    // Groups of four planes in a count of its neighbours.
    nibbles: u32,
    vector: Vector,
}

var<private> planes: array<vec4u, PLANE_COUNT>;
var<private> flows: array<vec4u, max(1, FLOW_COUNT)>;
// Lanes that had any chance to move, or a running timer.
var<private> restless: vec4u;

fn read_site(local: u32, vector: u32) -> Site {
    var site = Site(local, slab.first_node + local, rows[local], rows[local + 1], false, 0, 1, read_vector(vector));
    if (MAX_DEGREE > 15) {
        site.nibbles = select(1u, 2u, site.end - site.first > 15);
    }
    if (MAX_DEGREE > PIECE_ARCS && site.end - site.first > PIECE_ARCS) {
        site.is_hub = true;
        site.nibbles = batch.piece_nibbles;
        site.piece = rows[slab.first_pieces + local];
        site.end = site.first;
    }
    return site;
}

fn read_nibble(site: Site, contact: u32, counter: Counter, nibble: u32) -> array<vec4u, 4> {
    var bits: array<vec4u, 4>;
    for (var plane = 0u; plane < 4; plane++) { // unroll
        bits[plane] = select(counter[plane], counter[plane + 4], MAX_DEGREE > 15 && nibble > 0);
        if (MAX_DEGREE > PIECE_ARCS && site.is_hub) {
            bits[plane] = scratch[piece_slot(site.piece, contact, site.vector.index) + nibble * 4 + plane];
        }
    }
    return bits;
}

// One digit of each lane's threshold, from that digit's truth table over the lanes' four count bits.
fn look_up(truth: u32, bits: array<vec4u, 4>) -> vec4u {
    let changes = truth ^ (truth * 2);
    var pairs: array<vec4u, 8>;
    for (var pair = 0u; pair < 8; pair++) { // unroll
        const position = 8 * (pair / 2) + 4 + 2 * (pair % 2);
        pairs[pair] = spread_bit(truth, position) ^ (bits[0] & spread_bit(changes, position + 1));
    }
    let low = choose(choose(pairs[0], pairs[1], bits[1]), choose(pairs[2], pairs[3], bits[1]), bits[2]);
    let high = choose(choose(pairs[4], pairs[5], bits[1]), choose(pairs[6], pairs[7], bits[1]), bits[2]);
    return choose(low, high, bits[3]);
}

fn quorate_lanes(site: Site, contact: u32, plane: u32, quorum: u32) -> vec4u {
    let counter = count_sources(site.first, site.end, plane, site.vector.index);
    var needed = quorum;
    var enough = ALL_LANES;
    var nibble = 0u;
    loop {
        let bits = read_nibble(site, contact, counter, nibble);
        for (var bit = 0u; bit < 4; bit++) { // unroll
            enough = carry_of(enough, bits[bit], ~spread_bit(needed, bit));
        }
        needed >>= 4;
        nibble++;
        continuing { break if nibble >= site.nibbles; }
    }
    return select(NO_LANES, enough, needed == 0);
}

fn reached_lanes(site: Site, move_index: u32, contact: u32, plane: u32, setting: Setting) -> vec4u {
    var reach = try_edges(site.first, site.end, move_index, plane, site.vector, setting);
    if (MAX_DEGREE > PIECE_ARCS && site.is_hub) {
        let at = piece_slot(site.piece, contact, site.vector.index);
        reach = Reach(NO_LANES, scratch[at + 1] & setting.lanes, scratch[at + 2] & setting.lanes);
    }
    restless |= reach.exposed;
    return reach.reached;
}

// Adds the moves of one setting's lanes to `flows`. Every test of a capitalised name is settled at compile time.
fn decide(site: Site, setting: Setting) {
    var open = setting.lanes;
    for (var round = 0u; round < PASS_COUNT; round++) { // unroll
        var candidates: array<vec4u, max(1, MOVE_COUNT)>;
        var thresholds: array<vec2u, max(1, MOVE_COUNT)>;
        var contest = Contest();
        var counted = NO_LANES;
        var counter = Counter();
        var digit_tables = 0u;

        for (var m = 0u; m < MOVE_COUNT; m++) { // unroll
            if (MOVE_PASS[m] == round) {
                var lanes = open;
                for (var plane = 0u; plane < PLANE_COUNT; plane++) { // unroll
                    if (plane < STATE_PLANES) {
                        lanes &= select(~planes[plane], planes[plane], ((STATE_CODE[MOVE_FROM[m]] >> (plane % 32)) & 1) == 1);
                    } else if (plane < EVER_PLANE && MOVE_ON_EXPIRY[m] == 1) {
                        lanes &= ~planes[plane];
                    }
                }
                if (MOVE_CONTACT[m] < CONTACT_COUNT && EXPOSURE == EXPOSURE_QUORUM) {
                    let quorum = tables[table_data(setting.table, m) + site.node];
                    lanes &= quorate_lanes(site, MOVE_CONTACT[m], MOVE_SOURCE[m], quorum);
                } else if (MOVE_CONTACT[m] < CONTACT_COUNT && BY_EDGES) {
                    lanes = reached_lanes(site, m, MOVE_CONTACT[m], MOVE_SOURCE[m], Setting(lanes, setting.table));
                }

                if (MOVE_CHANCE[m] == CHANCE_CERTAIN) {
                    contest.won |= lanes;
                } else if (MOVE_CHANCE[m] == CHANCE_BY_COUNT) {
                    counted = select(NO_LANES, lanes, any(read_threshold(setting.table + m * 4) != vec2u()));
                    counter = count_sources(site.first, select(site.first, site.end, any_lane(counted)), MOVE_SOURCE[m], site.vector.index);
                    digit_tables = table_data(setting.table, m);
                } else {
                    var at = setting.table + m * 4;
                    if (MOVE_CHANCE[m] == CHANCE_PER_NODE) {
                        at = table_data(setting.table, m) + 2 * site.node;
                    }
                    thresholds[m] = read_threshold(at);
                    // Chances of 0 and 1 need no draw.
                    lanes = select(NO_LANES, lanes, any(thresholds[m] != vec2u()));
                    let certain = select(NO_LANES, lanes, all(thresholds[m] == ALL_LANES.xy));
                    contest.won |= certain;
                    contest.tied |= lanes ^ certain;
                }
                candidates[m] = lanes;
            }
        }

        if (PASS_DRAWS[round] == 1) {
            const contact = PASS_CONTACT[round];
            var nibble = 0u;
            // The chance of escape factors over the nibbles of the count, so each nibble is a trial of its own.
            loop {
                var bits = array<vec4u, 4>();
                if (contact < CONTACT_COUNT) {
                    bits = read_nibble(site, contact, counter, nibble);
                    contest.tied |= counted & ~contest.won & (bits[0] | bits[1] | bits[2] | bits[3]);
                }
                restless |= contest.tied;
                if (any_lane(contest.tied)) {
                    start_contest(&contest, site.vector, PURPOSE_MOVE, site.node, round * 256 + nibble);
                    loop {
                        var digits = NO_LANES;
                        if (contact < CONTACT_COUNT) {
                            digits = counted & look_up(tables[digit_tables + nibble * DIGITS + contest.digit], bits);
                        }
                        for (var m = 0u; m < MOVE_COUNT; m++) { // unroll
                            if (MOVE_PASS[m] == round && MOVE_CHANCE[m] != CHANCE_CERTAIN && MOVE_CHANCE[m] != CHANCE_BY_COUNT) {
                                digits |= candidates[m] & digit_of(thresholds[m], contest);
                            }
                        }
                        compare_digit(&contest, digits);
                        continuing { break if is_settled(contest); }
                    }
                }
                contest.tied = NO_LANES;
                nibble++;
                continuing { break if MAX_DEGREE <= 15 || contact >= CONTACT_COUNT || nibble >= site.nibbles; }
            }
        }

        for (var m = 0u; m < MOVE_COUNT; m++) { // unroll
            if (MOVE_PASS[m] == round) {
                flows[m] |= candidates[m] & contest.won;
            }
        }
        open &= ~contest.won;
    }
}
