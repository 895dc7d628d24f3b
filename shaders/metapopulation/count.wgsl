// First in a step: counts the people of one place in one run, and notes the first time that it holds a case.
// Reads `people`; adds to `totals` and `watched`; writes `arrivals`.

fn add_watched(index: u32, count: u32) {
    let before = atomicAdd(&watched[2 * index], count);
    if before + count < before { atomicAdd(&watched[2 * index + 1], 1); }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let site = site_of(invocation);
    if site.place >= plan[PLAN_PLACES] { return; }
    let step = runs[site.run].step;
    let watch = plan[place_at(site.place) + PLACE_WATCH];
    var cases = 0u;
    var ever_cases = 0u;
    for (var compartment = 0u; compartment < plan[PLAN_COMPARTMENTS]; compartment++) {
        let count = people[people_index(site, compartment)];
        if count == 0 { continue; }
        let at = compartment_at(compartment);
        let state = plan[at + COMPARTMENT_STATE];
        cases += count * plan[at + COMPARTMENT_IS_CASE];
        ever_cases += count * plan[at + COMPARTMENT_WAS_CASE];
        atomicAdd(&totals[total_index(step, TOTAL_STATES + state, site.run)], count);
        if watch > 0 {
            add_watched(((step - batch.first_step) * plan[PLAN_STATES] + state) * plan[PLAN_WATCHED] + watch - 1, count);
        }
    }
    if ever_cases > 0 { atomicAdd(&totals[total_index(step, TOTAL_EVER_CASES, site.run)], ever_cases); }
    if cases > 0 {
        atomicAdd(&totals[total_index(step, TOTAL_CASES, site.run)], cases);
        let own = site.place * batch.runs + site.run;
        if arrivals[own] == 0 { arrivals[own] = step + 1; }
    }
}
