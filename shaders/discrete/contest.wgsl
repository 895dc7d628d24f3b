// Compares 128 uniform numbers with their thresholds, one binary digit at a time, most significant first.
// A lane is decided at the first digit that differs, and wins if that digit of its threshold is 1.
// Threefry starts a xoshiro128++ stream for each contest, and each digit takes four words of it.

const DIGITS = 64u;

struct Contest {
    tied: vec4u,
    won: vec4u,
    stream: vec4u,
    digit: u32,
    // 2 to the power of (digit mod 32): multiplying a threshold's word by it brings the digit to the top.
    scale: u32,
}

fn start_contest(contest: ptr<function, Contest>, vector: Vector, purpose: u32, subject: u32, trial: u32) {
    contest.stream = threefry(vec4u(vector.seed, purpose, 0), vec4u(subject, batch.time, vector.number, trial));
    contest.digit = 0;
    contest.scale = 1;
}

fn next_word(s: ptr<function, vec4u>) -> u32 {
    let old = *s;
    let third = old.z ^ old.x;
    let fourth = old.w ^ old.y;
    *s = vec4u(old.x ^ fourth, old.y ^ third, third ^ (old.y * 512), rotate_left(fourth, 11));
    return rotate_left(old.x + old.w, 7) + old.x;
}

// The current digit of a threshold, in every lane.
fn digit_of(threshold: vec2u, contest: Contest) -> vec4u {
    return spread_bit(select(threshold.x, threshold.y, contest.digit >= 32) * contest.scale, 31);
}

fn compare_digit(contest: ptr<function, Contest>, digits: vec4u) {
    var s = contest.stream;
    let differs = contest.tied & (digits ^ vec4u(next_word(&s), next_word(&s), next_word(&s), next_word(&s)));
    *contest = Contest(contest.tied ^ differs, contest.won | (differs & digits), s, contest.digit + 1, max(1, contest.scale * 2));
}

fn is_settled(contest: Contest) -> bool {
    return !any_lane(contest.tied) || contest.digit == DIGITS;
}
