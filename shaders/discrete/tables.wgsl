// Reads the table buffer: a block for each vector, then tables of probabilities (see table.ts and stepper.ts).

struct Vector {
    index: u32,
    seed: vec2u,
    // Its first run, divided by 128.
    number: u32,
    setting_count: u32,
}

struct Setting {
    lanes: vec4u,
    table: u32,
}

fn read_vector(index: u32) -> Vector {
    let at = index * batch.vector_words;
    return Vector(index, vec2u(tables[at], tables[at + 1]), tables[at + 2], tables[at + 3]);
}

fn read_setting(vector: u32, setting: u32) -> Setting {
    let at = vector * batch.vector_words + 4 + setting * 8;
    return Setting(vec4u(tables[at], tables[at + 1], tables[at + 2], tables[at + 3]), tables[at + 4]);
}

fn table_data(table: u32, entry: u32) -> u32 {
    return table + tables[table + entry * 4 + 2];
}

// A probability as a 64-bit binary fraction, high word first.
fn read_threshold(at: u32) -> vec2u {
    return vec2u(tables[at], tables[at + 1]);
}
