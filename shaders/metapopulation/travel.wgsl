// Last in a step: sends the people of one place in one run along its routes, by a multinomial draw.
// Empties `moved` into `people`. Sums of whole numbers do not depend on the order of the threads.

fn chance_at(at: u32) -> Chance {
    return chance_of(plan[at], plan[at + 1]);
}

// How many of `count` journeys go ahead under these restrictions.
fn allowed(count: u32, restrictions: u32) -> u32 {
    var going = count;
    // A constant, so that a job without restrictions pays for none of this.
    if RESTRICTED {
        for (var left = restrictions; left != 0; left &= left - 1) {
            going = binomial(going, chance_at(switch_at(firstTrailingBit(left)) + SWITCH_FACTOR));
        }
    }
    return going;
}

// Returns how many left. `elsewhere` are the restrictions that are on, but do not cover this place.
fn send(site: Site, compartment: u32, leaving: u32, elsewhere: u32) -> u32 {
    let first = plan[place_at(site.place) + PLACE_ROUTES_AT];
    let routes = plan[place_at(site.place) + PLACE_ROUTES];
    let one_by_one = leaving <= FEW_PER_ROUTE * routes;
    var gone = 0u;
    var left = leaving;
    var route = first;
    if left == 0 { return 0; }
    loop {
        var count = 1u;
        var destination: u32;
        if one_by_one {
            let pick = product(random_word(), routes);
            let column = first + pick.y * ROUTE_WORDS;
            destination = plan[column + select(ROUTE_ALIAS, ROUTE_TARGET, pick.x < plan[column + ROUTE_KEPT])];
        } else {
            count = binomial(left, chance_at(route + ROUTE_CHANCE));
            destination = plan[route + ROUTE_TARGET];
        }
        left -= count;
        if elsewhere != 0 { count = allowed(count, elsewhere & plan[place_at(destination) + PLACE_SWITCHES]); }
        if count > 0 { atomicAdd(&people[people_index(Site(destination, site.run), compartment)], count); }
        gone += count;
        route += ROUTE_WORDS;
        continuing { break if left == 0; }
    }
    return gone;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let site = site_of(invocation);
    if site.place >= plan[PLAN_PLACES] { return; }
    let step = runs[site.run].step - 1;
    let restrictions = runs[site.run].switches & plan[PLAN_TRAVEL_SWITCHES];
    let here = restrictions & plan[place_at(site.place) + PLACE_SWITCHES];
    stream = threefry(vec4u(batch.seed, TRAVEL_PURPOSE, 0), vec4u(batch.first_run + site.run, site.place, step, 0));
    var compartment = 0u;
    loop {
        let own = people_index(site, compartment);
        let count = moved[own];
        moved[own] = 0;
        let leaving = allowed(binomial(count, chance_at(place_at(site.place) + PLACE_LEAVING)), here);
        atomicAdd(&people[own], count - send(site, compartment, leaving, restrictions ^ here));
        compartment++;
        continuing { break if compartment == plan[PLAN_COMPARTMENTS]; }
    }
}
