// 64-bit unsigned numbers, as (low, high) words.

alias Ticks = vec2u;

const ENDLESS = Ticks(0xffffffffu);

fn plus(a: Ticks, b: Ticks) -> Ticks {
    let low = a.x + b.x;
    return Ticks(low, a.y + b.y + u32(low < a.x));
}

fn before(a: Ticks, b: Ticks) -> bool {
    return (a.y < b.y) | ((a.y == b.y) & (a.x < b.x));
}

// `bits` is below 64. Shifts count modulo 32, and two are needed to shift a word out altogether.
fn shifted_down(a: Ticks, bits: u32) -> Ticks {
    let high = a.y >> bits;
    return select(Ticks((a.x >> bits) | ((a.y << 1) << ~bits), high), Ticks(high, 0), bits >= 32);
}

// Rounds halves up.
fn halved(a: Ticks) -> Ticks {
    let sum = plus(a, Ticks(1, 0));
    return Ticks((sum.x >> 1) | (sum.y << 31), sum.y >> 1);
}

fn high_product(a: u32, b: u32) -> u32 {
    let middle = (a >> 16) * (b & 0xffff) + (((a & 0xffff) * (b & 0xffff)) >> 16);
    return (a >> 16) * (b >> 16) + (middle >> 16) + (((a & 0xffff) * (b >> 16) + (middle & 0xffff)) >> 16);
}
