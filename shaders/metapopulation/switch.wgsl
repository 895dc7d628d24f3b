// Second in a step: decides which interventions are on in one run, and moves its clock to the end of the step.
// Reads `totals`; writes `runs`.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let run = thread_index(invocation);
    if run >= batch.runs { return; }
    let before = runs[run];
    let cases = totals[total_index(before.step, TOTAL_CASES, run)];
    var switches = 0u;
    for (var bit = 0u; bit < plan[PLAN_SWITCHES]; bit++) {
        let at = switch_at(bit);
        let needed = plan[at + select(SWITCH_ON_AT, SWITCH_OFF_BELOW, ((before.switches >> bit) & 1) == 1)];
        let due = before.step >= plan[at + SWITCH_FROM] && before.step < plan[at + SWITCH_UNTIL];
        switches |= u32(due && cases >= needed) << bit;
    }
    runs[run].step = before.step + 1;
    runs[run].switches = switches;
}
