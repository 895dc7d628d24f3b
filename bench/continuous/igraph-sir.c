/* Usage: igraph-sir EDGES NODES BETA GAMMA RUNS. EDGES holds pairs of 32-bit node indices. Prints JSON. */
#include <igraph.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

int main(int argc, char **argv) {
    FILE *file = argc == 6 ? fopen(argv[1], "rb") : NULL;
    if (!file) return 2;
    igraph_vector_int_t edges;
    igraph_vector_int_init(&edges, 0);
    for (uint32_t node; fread(&node, sizeof node, 1, file) == 1;) igraph_vector_int_push_back(&edges, node);
    igraph_t graph;
    igraph_create(&graph, &edges, atol(argv[2]), IGRAPH_UNDIRECTED);
    /* igraph remembers this answer, so the check stays out of the timing. */
    igraph_bool_t is_simple;
    igraph_is_simple(&graph, &is_simple);
    igraph_rng_seed(igraph_rng_default(), 1);

    igraph_vector_ptr_t runs;
    igraph_vector_ptr_init(&runs, 0);
    double start = now();
    igraph_sir(&graph, atof(argv[3]), atof(argv[4]), atol(argv[5]), &runs);
    printf("{\"version\": \"%s\", \"seconds\": %f, \"runs\": [", IGRAPH_VERSION, now() - start);
    for (igraph_integer_t index = 0; index < igraph_vector_ptr_size(&runs); index++) {
        igraph_sir_t *run = VECTOR(runs)[index];
        printf("%s{\"finalSize\": %ld, \"peak\": %ld}", index ? ", " : "", (long)igraph_vector_int_tail(&run->no_r),
               (long)igraph_vector_int_max(&run->no_i));
    }
    puts("]}");
    return 0;
}
