// Random delays in whole ticks, through the tables of src/engine/continuous/logarithms.ts.

const LOG_LIMIT = 100i << LOG_BITS;
const LOG_WORD = 32i << LOG_BITS;

fn encrypt(purpose: u32, a: u32, b: u32, c: u32) -> vec4u {
    return threefry(vec4u(settings.seed, purpose, 0), vec4u(batch.first_run + slot, a, b, c));
}

// xoshiro128++.
fn next_word() -> u32 {
    let s = run.stream;
    let sum = s.x + s.w;
    let c = s.z ^ s.x;
    let d = s.w ^ s.y;
    run.stream = vec4u(s.x ^ d, s.y ^ c, c ^ (s.y << 9), (d << 11) | (d >> 21));
    return ((sum << 7) | (sum >> 25)) + s.x;
}

fn signed_product(value: u32, fraction: u32) -> u32 {
    return high_product(value, fraction) - select(0, fraction, value >= 0x80000000u);
}

fn parabola(cell: u32, fraction: u32) -> u32 {
    return tables[cell] + signed_product(tables[cell + 1] + signed_product(tables[cell + 2], fraction), fraction);
}

// The log of the quantile that a random word stands for.
fn log_quantile(quantiles_at: u32, word: u32) -> i32 {
    let tail = (select(word, ~word, word >= 0x80000000u) << 1) | 1;
    let octave = countLeadingZeros(tail);
    let digits = (tail << octave) << 1;
    return i32(parabola(quantiles_at + 3 * (((word >> 31) << 10) | (octave << 5) | (digits >> 27)), digits << 5));
}

// The nearest whole number to 2^log, from 0 to 2^62.
fn power(log: i32) -> Ticks {
    let bounded = clamp(log, -(2i << LOG_BITS), (62i << LOG_BITS) - 1);
    let digits = u32(bounded) << (32 - LOG_BITS);
    let mantissa = parabola(3 * (digits >> 26), digits << 6);
    return halved(shifted_down(Ticks(0, mantissa), u32(61 - (bounded >> LOG_BITS))));
}

// Nothing takes less than a tick.
fn delay(log: i32) -> Ticks {
    return power(max(log, 0));
}

fn exponential(word: u32, log_mean: i32) -> Ticks {
    return delay(log_quantile(settings.exponential_at, word) + log_mean);
}
