// Gives each waiting cell the earliest time among its messages, and finds those that are ready to spread.
// WGSL has no 64-bit atomic minimum, which would make messages needless.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
    let list = list_at(control(SIDE));
    let count = control(WAITING);
    let limit = Ticks(control(LIMIT), control(LIMIT + 1));
    for (var index = thread_index(invocation); index < count; index += batch.threads) {
        let cell = lists[list + index];
        var time = time_of(cell);
        var message = atomicLoad(&cells[cell].inbox);
        if (message > QUEUED) {
            loop {
                time = earliest(time, Ticks(lists[message], lists[message + 1]));
                message = lists[message + 2];
                continuing { break if message <= QUEUED; }
            }
            cells[cell].time = ~time;
        }
        let is_ready = !before(limit, time);
        atomicStore(&cells[cell].inbox, select(QUEUED, 0, is_ready));
        if (is_ready) {
            lists[list_at(2) + atomicAdd(&tallies[READY], 1)] = cell;
        } else {
            wait_for_next_round(cell);
        }
    }
}
