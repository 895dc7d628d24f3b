// A bit-sliced counter: plane p holds bit p of 128 separate counts, each below 256.

alias Counter = array<vec4u, 8>;

const NO_LANES = vec4u(0u);
const ALL_LANES = vec4u(0xffffffffu);

fn any_lane(lanes: vec4u) -> bool {
    return (lanes.x | lanes.y | lanes.z | lanes.w) != 0u;
}

// Bit `position` of `word`, in every lane.
fn spread_bit(word: u32, position: u32) -> vec4u {
    if (SLOW_SHIFTS) {
        return vec4u(0 - min(word & (1u << position), 1));
    }
    return vec4u(u32(i32(word << (31 - position)) >> 31));
}

// In each lane, `one` where `which` is set and `zero` elsewhere.
fn choose(zero: vec4u, one: vec4u, which: vec4u) -> vec4u {
    return zero ^ ((zero ^ one) & which);
}

fn carry_of(a: vec4u, b: vec4u, c: vec4u) -> vec4u {
    return (a & b) | ((a ^ b) & c);
}

// Adds 2^first, which is a constant, to the counts of these lanes.
fn add_one(counter: ptr<function, Counter>, first: u32, lanes: vec4u) {
    var carry = lanes;
    for (var plane = 0u; plane < 8; plane++) { // unroll
        if (plane >= first) {
            let total = counter[plane];
            counter[plane] = total ^ carry;
            carry &= total;
        }
    }
}

// Carry-save adders take four inputs down to one carry, so only that ripples through the upper planes.
fn add_four(counter: ptr<function, Counter>, a: vec4u, b: vec4u, c: vec4u, d: vec4u) {
    let twos = carry_of(a, b, counter[0]);
    let ones = a ^ b ^ counter[0];
    let more_twos = carry_of(c, d, ones);
    counter[0] = c ^ d ^ ones;
    let fours = carry_of(twos, more_twos, counter[1]);
    counter[1] ^= twos ^ more_twos;
    add_one(counter, 2, fours);
}
