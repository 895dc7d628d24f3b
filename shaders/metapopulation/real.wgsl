// Arithmetic on integers alone, since floats differ between GPUs. assembly/metapopulation/real.ts gives the same bits.

// A 64-bit whole number: x is the low word.
alias Wide = vec2u;

// mantissa × 2^(exponent − 32), never negative. The mantissa's top bit is set unless the value is 0.
struct Real {
    mantissa: u32,
    exponent: i32,
}

const ZERO = Real(0, -1000);
const ONE = Real(0x80000000, 1);
const ALL_BITS = 0xffffffffu;
const LN2 = 0xb17217f8u;

fn product(a: u32, b: u32) -> Wide {
    let lower = (a >> 16) * (b & 0xffff) + (((a & 0xffff) * (b & 0xffff)) >> 16);
    let upper = (a & 0xffff) * (b >> 16) + (lower & 0xffff);
    return Wide(a * b, (a >> 16) * (b >> 16) + (lower >> 16) + (upper >> 16));
}

fn plus(a: Wide, b: Wide) -> Wide {
    return Wide(a.x + b.x, a.y + b.y + u32(a.x + b.x < a.x));
}

fn minus(a: Wide, b: Wide) -> Wide {
    return Wide(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn less(a: Wide, b: Wide) -> bool {
    return (a.y < b.y) | ((a.y == b.y) & (a.x < b.x));
}

// For fewer than 32 bits.
fn shift_left(a: Wide, bits: u32) -> Wide {
    return Wide(a.x << bits, (a.y << bits) | ((a.x >> 1) >> (31 - bits)));
}

fn shift_right(a: Wide, bits: u32) -> Wide {
    let near = Wide((a.x >> bits) | ((a.y << 1) << (31 - bits)), a.y >> bits);
    return select(select(near, Wide(near.y, 0), bits >= 32), Wide(), bits >= 64);
}

// a × fraction / 2^32
fn share_of(a: Wide, fraction: u32) -> Wide {
    return plus(product(a.y, fraction), Wide(product(a.x, fraction).y, 0));
}

// value / 2^bits
fn real(value: Wide, bits: i32) -> Real {
    let narrow = value.y == 0;
    let top = select(value, Wide(0, value.x), narrow);
    let zeros = countLeadingZeros(top.y);
    let exponent = select(64, 32, narrow) - i32(zeros) - bits;
    return Real(shift_left(top, zeros & 31).y, select(exponent, ZERO.exponent, top.y == 0));
}

// value × 2^bits, rounded down, and at most ALL_BITS.
fn fixed_point(value: Real, bits: i32) -> u32 {
    let shift = 32 - value.exponent - bits;
    return select(select(value.mantissa >> u32(shift), 0, shift >= 32), ALL_BITS, shift < 0);
}

fn times(a: Real, b: Real) -> Real {
    return real(product(a.mantissa, b.mantissa), 64 - a.exponent - b.exponent);
}

// One 16-bit digit of a long division (Knuth's algorithm D), and the remainder.
fn divide_digit(remainder: u32, divisor: u32) -> vec2u {
    var digit = min(remainder / (divisor >> 16), 0xffff);
    let dividend = Wide(remainder << 16, remainder >> 16);
    digit -= u32(less(dividend, product(digit, divisor)));
    digit -= u32(less(dividend, product(digit, divisor)));
    return vec2u(digit, dividend.x - digit * divisor);
}

// b is not 0.
fn over(a: Real, b: Real) -> Real {
    let high = divide_digit(a.mantissa >> 1, b.mantissa);
    let low = divide_digit(high.y, b.mantissa);
    return real(Wide((high.x << 16) | low.x, 0), 31 - a.exponent + b.exponent);
}

// (1 − e^−x) / x for x up to ln 2. Both have 32 fractional bits.
fn risk_per_hazard(x: u32) -> u32 {
    var series = ALL_BITS;
    for (var term = 0u; term < 10; term++) { // unroll
        series = ~product(product(x, ALL_BITS / (11 - term)).y, series).y;
    }
    return series;
}

// e^−x, where x has 26 fractional bits.
fn decay(x: u32) -> Real {
    let halvings = x / ((LN2 >> 6) + 1);
    let rest = (x << 6) - halvings * LN2;
    return real(Wide(~product(rest, risk_per_hazard(rest)).y, 0), 32 + i32(halvings));
}
