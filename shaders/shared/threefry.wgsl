// Threefry-4x32 with 13 rounds (Salmon et al., SC11). The key is (seed low, seed high, purpose, extra).
// The rounds are written out because software adapters do not unroll loops.

const THREEFRY_PARITY = 0x1bd11bdau;

fn threefry(key: vec4u, counter: vec4u) -> vec4u {
    let parity = THREEFRY_PARITY ^ key.x ^ key.y ^ key.z ^ key.w;
    var a = counter.x + key.x;
    var b = counter.y + key.y;
    var c = counter.z + key.z;
    var d = counter.w + key.w;
    a += b; b = ((b << 10) | (b >> 22)) ^ a; c += d; d = ((d << 26) | (d >> 6)) ^ c;
    a += d; d = ((d << 11) | (d >> 21)) ^ a; c += b; b = ((b << 21) | (b >> 11)) ^ c;
    a += b; b = ((b << 13) | (b >> 19)) ^ a; c += d; d = ((d << 27) | (d >> 5)) ^ c;
    a += d; d = ((d << 23) | (d >> 9)) ^ a; c += b; b = ((b << 5) | (b >> 27)) ^ c;
    a += key.y; b += key.z; c += key.w; d += parity + 1;
    a += b; b = ((b << 6) | (b >> 26)) ^ a; c += d; d = ((d << 20) | (d >> 12)) ^ c;
    a += d; d = ((d << 17) | (d >> 15)) ^ a; c += b; b = ((b << 11) | (b >> 21)) ^ c;
    a += b; b = ((b << 25) | (b >> 7)) ^ a; c += d; d = ((d << 10) | (d >> 22)) ^ c;
    a += d; d = ((d << 18) | (d >> 14)) ^ a; c += b; b = ((b << 20) | (b >> 12)) ^ c;
    a += key.z; b += key.w; c += parity; d += key.x + 2;
    a += b; b = ((b << 10) | (b >> 22)) ^ a; c += d; d = ((d << 26) | (d >> 6)) ^ c;
    a += d; d = ((d << 11) | (d >> 21)) ^ a; c += b; b = ((b << 21) | (b >> 11)) ^ c;
    a += b; b = ((b << 13) | (b >> 19)) ^ a; c += d; d = ((d << 27) | (d >> 5)) ^ c;
    a += d; d = ((d << 23) | (d >> 9)) ^ a; c += b; b = ((b << 5) | (b >> 27)) ^ c;
    a += key.w; b += parity; c += key.x; d += key.y + 3;
    a += b; b = ((b << 6) | (b >> 26)) ^ a; c += d; d = ((d << 20) | (d >> 12)) ^ c;
    return vec4u(a, b, c, d);
}
