/* A program as a method of a study: random restarts of list scheduling, on identical machines.
 *
 *     cc -O2 -o solver solver.c
 *     methods: [{name: mine, command: "./solver {instance} {output} {time_limit} {threads} {seed}"}]
 *
 * It reads only what generated instances have. Use a JSON library for the rest of docs/formats.md.
 */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
    int machines, jobs;
    double *processing, *setup; /* setup[i * jobs + j] is paid when j follows i */
} Instance;

static void fail(const char *cause) {
    fprintf(stderr, "solver: %s\n", cause); /* this goes to the run's log */
    exit(1);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

/* The numbers from a key up to the next one, whatever the brackets between them. */
static double *read_numbers(char *json, const char *key, int *count) {
    char *at = strstr(json, key);
    double *numbers = malloc(strlen(json) * sizeof *numbers);
    if (!at || !numbers) fail("a key is missing, or memory is");
    for (*count = 0, at += strlen(key); *at && *at != '"';) {
        if (*at >= '0' && *at <= '9') numbers[(*count)++] = strtod(at, &at);
        else at++;
    }
    return numbers;
}

static Instance read_instance(const char *path) {
    char *json = NULL;
    size_t size = 0;
    FILE *file = fopen(path, "r");
    if (!file || getdelim(&json, &size, '\0', file) < 0) fail("cannot read the instance");
    fclose(file);

    Instance instance;
    int count;
    instance.machines = (int)*read_numbers(json, "\"machines\"", &count);
    instance.processing = read_numbers(json, "\"processing\"", &instance.jobs);
    instance.setup = read_numbers(json, "\"setup\"", &count);
    if (count != instance.jobs * instance.jobs || strstr(json, "null") || strstr(json, "\"family\""))
        fail("this example takes only identical machines, with one full matrix of setups by job");
    return instance;
}

/* Put each job, in this order, on the machine where it would end first. Return the makespan. */
static double assign(const Instance *instance, const int *order, int *machine_of) {
    double load[instance->machines], makespan = 0;
    int last[instance->machines];
    for (int machine = 0; machine < instance->machines; machine++) load[machine] = 0, last[machine] = -1;
    for (int place = 0; place < instance->jobs; place++) {
        int job = order[place];
        double earliest = INFINITY;
        for (int machine = 0; machine < instance->machines; machine++) {
            double setup = last[machine] < 0 ? 0 : instance->setup[last[machine] * instance->jobs + job];
            double end = load[machine] + setup + instance->processing[job];
            if (end < earliest) earliest = end, machine_of[job] = machine;
        }
        load[machine_of[job]] = earliest;
        last[machine_of[job]] = job;
        if (earliest > makespan) makespan = earliest;
    }
    return makespan;
}

/* Writing in place is safe: the study waits until the file is whole. */
static void write_answer(const char *path, const Instance *instance, const int *order, const int *machine_of,
                         double lower_bound) {
    FILE *file = fopen(path, "w");
    if (!file) fail("cannot write the output");
    fprintf(file, "{\"lower_bound\": %.17g, \"sequences\": [", lower_bound);
    for (int machine = 0; machine < instance->machines; machine++) {
        fprintf(file, machine ? ", [" : "[");
        for (int place = 0, written = 0; place < instance->jobs; place++)
            if (machine_of[order[place]] == machine) fprintf(file, written++ ? ", %d" : "%d", order[place]);
        fprintf(file, "]");
    }
    fprintf(file, "]}\n");
    fclose(file);
}

int main(int count, char **arguments) {
    if (count != 6) fail("usage: solver INSTANCE OUTPUT TIME_LIMIT THREADS SEED");
    double deadline = now() + atof(arguments[3]), best = INFINITY, mean_load = 0;
    srand((unsigned)atol(arguments[5]));
    Instance instance = read_instance(arguments[1]);
    int order[instance.jobs], machine_of[instance.jobs];
    for (int job = 0; job < instance.jobs; job++) order[job] = job, mean_load += instance.processing[job];
    mean_load /= instance.machines;

    do {
        for (int place = instance.jobs - 1; place > 0; place--) {
            int other = rand() % (place + 1), job = order[place];
            order[place] = order[other];
            order[other] = job;
        }
        double makespan = assign(&instance, order, machine_of);
        if (makespan < best) {
            best = makespan;
            write_answer(arguments[2], &instance, order, machine_of, mean_load);
        }
    } while (best > mean_load && now() < deadline);
    return 0;
}
