// Third in a step: makes the moves between compartments in one place in one run.
// Empties `people` into `moved`; adds the infections to `totals`.

fn real_at(at: u32) -> Real {
    return Real(plan[at], i32(plan[at + 1]));
}

// The expected number of infecting meetings for one person.
fn hazard_of(site: Site, exit: u32, switches: u32) -> Real {
    var present = 0u;
    var driving = 0u;
    for (var compartment = 0u; compartment < plan[PLAN_COMPARTMENTS]; compartment++) {
        let count = people[people_index(site, compartment)];
        let state = plan[compartment_at(compartment) + COMPARTMENT_STATE];
        present += count;
        driving += count * ((plan[exit + EXIT_DRIVERS + (state >> 5)] >> state) & 1);
    }
    if driving == 0 { return ZERO; }
    var risk = real_at(plan[exit + EXIT_RATE_AT]);
    for (var left = switches & plan[PLAN_CONTACT_SWITCHES]; left != 0; left &= left - 1) {
        risk = times(risk, real_at(switch_at(firstTrailingBit(left)) + SWITCH_FACTOR));
    }
    if risk.exponent > 0 { risk = ONE; }
    return times(times(risk, real_at(PLAN_CONTACTS)), over(real(Wide(driving, 0), 0), real(Wide(present, 0), 0)));
}

// Returns the number of infections.
fn empty_compartment(site: Site, compartment: u32, switches: u32) -> u32 {
    var left = people[people_index(site, compartment)];
    if left == 0 { return 0; }
    let at = compartment_at(compartment);
    var infections = 0u;
    // Drawn for a spontaneous move that is switched off. They can make no other, but their period can end.
    var held = 0u;
    for (var exit = plan[at + COMPARTMENT_EXITS_AT]; exit < plan[at + COMPARTMENT_EXITS_END]; exit += EXIT_WORDS) {
        let kind = plan[exit + EXIT_KIND];
        if kind == KIND_EXPIRY {
            left += held;
            held = 0;
        }
        let rate = plan[exit + EXIT_RATE_AT] + site.place * plan[exit + EXIT_RATE_STRIDE];
        var chance = chance_of(plan[rate], plan[rate + 1]);
        if kind == KIND_CONTACT { chance = chance_of_hazard(hazard_of(site, exit, switches)); }
        let drawn = binomial(left, chance);
        left -= drawn;
        let needed = plan[exit + EXIT_SWITCHES];
        if needed != 0 && (needed & switches) == 0 {
            held += drawn;
        } else {
            moved[people_index(site, plan[exit + EXIT_TARGET])] += drawn;
            infections += drawn * plan[exit + EXIT_IS_INFECTION];
        }
    }
    moved[people_index(site, plan[at + COMPARTMENT_NEXT])] += left + held;
    return infections;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let site = site_of(invocation);
    if site.place >= plan[PLAN_PLACES] { return; }
    let step = runs[site.run].step - 1;
    let switches = runs[site.run].switches & plan[place_at(site.place) + PLACE_SWITCHES];
    stream = threefry(vec4u(batch.seed, MOVE_PURPOSE, 0), vec4u(batch.first_run + site.run, site.place, step, 0));
    var infections = 0u;
    for (var compartment = 0u; compartment < plan[PLAN_COMPARTMENTS]; compartment++) {
        infections += empty_compartment(site, compartment, switches);
    }
    for (var compartment = 0u; compartment < plan[PLAN_COMPARTMENTS]; compartment++) {
        people[people_index(site, compartment)] = 0;
    }
    if infections > 0 { atomicAdd(&totals[total_index(step, TOTAL_INFECTIONS, site.run)], infections); }
}
