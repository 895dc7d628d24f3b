// Threefry-4x32 with 13 rounds (Salmon et al., SC11). The key is (seed low, seed high, purpose, extra).
// The rounds are written out because software adapters do not unroll loops.

const THREEFRY_PARITY = 0x1bd11bdau;

// 1.5 × 2^23: in a sum with this, a whole number stands in the low bits of the float.
const ALIGN_LOW = 12582912.0;

// Every float here holds a whole number of at most 22 bits times a power of two, so nothing is ever rounded.
fn rotate_by_arithmetic(word: u32, bits: u32) -> u32 {
    let top = f32(i32(word & (0xffffffffu << (32 - bits))));
    let lowered = bitcast<u32>(top * (f32(1u << bits) * 0x1p-32) + ALIGN_LOW);
    return (word * (1u << bits)) | (lowered & ((1u << bits) - 1));
}

// `bits` is a constant from 1 to 31. SwiftShader shifts one thread at a time, but multiplies four at once.
fn rotate_left(word: u32, bits: u32) -> u32 {
    if (!SLOW_SHIFTS) {
        return (word << bits) | (word >> (32 - bits));
    }
    if (bits > 22) {
        return rotate_by_arithmetic(rotate_by_arithmetic(word, 16), bits - 16);
    }
    return rotate_by_arithmetic(word, bits);
}

fn threefry(key: vec4u, counter: vec4u) -> vec4u {
    let parity = THREEFRY_PARITY ^ key.x ^ key.y ^ key.z ^ key.w;
    var a = counter.x + key.x;
    var b = counter.y + key.y;
    var c = counter.z + key.z;
    var d = counter.w + key.w;
    a += b; b = rotate_left(b, 10) ^ a; c += d; d = rotate_left(d, 26) ^ c;
    a += d; d = rotate_left(d, 11) ^ a; c += b; b = rotate_left(b, 21) ^ c;
    a += b; b = rotate_left(b, 13) ^ a; c += d; d = rotate_left(d, 27) ^ c;
    a += d; d = rotate_left(d, 23) ^ a; c += b; b = rotate_left(b, 5) ^ c;
    a += key.y; b += key.z; c += key.w; d += parity + 1;
    a += b; b = rotate_left(b, 6) ^ a; c += d; d = rotate_left(d, 20) ^ c;
    a += d; d = rotate_left(d, 17) ^ a; c += b; b = rotate_left(b, 11) ^ c;
    a += b; b = rotate_left(b, 25) ^ a; c += d; d = rotate_left(d, 10) ^ c;
    a += d; d = rotate_left(d, 18) ^ a; c += b; b = rotate_left(b, 20) ^ c;
    a += key.z; b += key.w; c += parity; d += key.x + 2;
    a += b; b = rotate_left(b, 10) ^ a; c += d; d = rotate_left(d, 26) ^ c;
    a += d; d = rotate_left(d, 11) ^ a; c += b; b = rotate_left(b, 21) ^ c;
    a += b; b = rotate_left(b, 13) ^ a; c += d; d = rotate_left(d, 27) ^ c;
    a += d; d = rotate_left(d, 23) ^ a; c += b; b = rotate_left(b, 5) ^ c;
    a += key.w; b += parity; c += key.x; d += key.y + 3;
    a += b; b = rotate_left(b, 6) ^ a; c += d; d = rotate_left(d, 20) ^ c;
    return vec4u(a, b, c, d);
}
