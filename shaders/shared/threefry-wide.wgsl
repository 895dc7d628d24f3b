// The generator of threefry.wgsl on four counters at once, which differ in their third word.
// Component i of each output vector belongs to counter i.

fn rotate(words: vec4u, bits: u32) -> vec4u {
    return (words << vec4u(bits)) | (words >> vec4u(32u - bits));
}

fn threefry_wide(key: vec4u, c0: u32, c1: u32, c2: vec4u, c3: u32) -> array<vec4u, 4> {
    let parity = THREEFRY_PARITY ^ key.x ^ key.y ^ key.z ^ key.w;
    var a = vec4u(c0 + key.x);
    var b = vec4u(c1 + key.y);
    var c = c2 + key.z;
    var d = vec4u(c3 + key.w);
    a += b; b = rotate(b, 10) ^ a; c += d; d = rotate(d, 26) ^ c;
    a += d; d = rotate(d, 11) ^ a; c += b; b = rotate(b, 21) ^ c;
    a += b; b = rotate(b, 13) ^ a; c += d; d = rotate(d, 27) ^ c;
    a += d; d = rotate(d, 23) ^ a; c += b; b = rotate(b, 5) ^ c;
    a += key.y; b += key.z; c += key.w; d += parity + 1;
    a += b; b = rotate(b, 6) ^ a; c += d; d = rotate(d, 20) ^ c;
    a += d; d = rotate(d, 17) ^ a; c += b; b = rotate(b, 11) ^ c;
    a += b; b = rotate(b, 25) ^ a; c += d; d = rotate(d, 10) ^ c;
    a += d; d = rotate(d, 18) ^ a; c += b; b = rotate(b, 20) ^ c;
    a += key.z; b += key.w; c += parity; d += key.x + 2;
    a += b; b = rotate(b, 10) ^ a; c += d; d = rotate(d, 26) ^ c;
    a += d; d = rotate(d, 11) ^ a; c += b; b = rotate(b, 21) ^ c;
    a += b; b = rotate(b, 13) ^ a; c += d; d = rotate(d, 27) ^ c;
    a += d; d = rotate(d, 23) ^ a; c += b; b = rotate(b, 5) ^ c;
    a += key.w; b += parity; c += key.x; d += key.y + 3;
    a += b; b = rotate(b, 6) ^ a; c += d; d = rotate(d, 20) ^ c;
    return array(a, b, c, d);
}
