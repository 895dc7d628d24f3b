// Compares 128 uniform numbers with their thresholds, one binary digit at a time, most significant first.
// A lane is decided at the first digit that differs, and wins if that digit of its threshold is 1.

struct Contest {
    tied: vec4u,
    won: vec4u,
}

const LAST_BLOCK = 15u;

fn compare_digit(contest: ptr<function, Contest>, threshold: vec4u, random: vec4u) {
    let differs = contest.tied & (threshold ^ random);
    contest.won |= differs & threshold;
    contest.tied ^= differs;
}
