/* Monte-Carlo failure rates of skewrank's codes, as CSV. With SIMULATE_WITH_MPI defined, the trials
 * are spread over the ranks. Each has a seed of its own, so the counts never depend on how. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "simulate.h"

static int rank = 0, ranks = 1;

#ifdef SIMULATE_WITH_MPI
#include <mpi.h>

static void start(void) {
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
}

static void sum_over_ranks(uint64_t counts[OUTCOMES]) {
    MPI_Allreduce(MPI_IN_PLACE, counts, OUTCOMES, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
}

static void finish(void) { MPI_Finalize(); }
#else
static void start(void) {}
static void sum_over_ranks(uint64_t counts[OUTCOMES]) { (void)counts; }
static void finish(void) {}
#endif

static const family *const families[] = {&packets_family, &path_family, &gabidulin_family,
                                         &lrs_family, &shots_family, &gx_family, &mv_family};
enum { FAMILIES = sizeof families / sizeof *families };

#define UNSET UINT64_MAX
enum { TRIALS, SEED, FROM, TO, STEP };
static option common[] = {
    {"trials", 10000, "trials at each damage"},
    {"seed", 1, "the same seed gives the same counts"},
    {"from", 0, "the least damage"},
    {"to", UNSET, "the most damage (default: one past the most that the code corrects)"},
    {"step", UNSET, "from one damage to the next (default: 1, and 100 for path)"},
    {NULL, 0, NULL},
};

uint64_t next_random(uint64_t *state) {
    uint64_t z = *state += 0x9E3779B97F4A7C15u;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
    z = (z ^ z >> 27) * 0x94D049BB133111EBu;
    return z ^ z >> 31;
}

void fill(uint8_t *bytes, size_t count, uint64_t *random) {
    for (size_t i = 0; i < count; i++) bytes[i] = (uint8_t)next_random(random);
}

void fill_scalars(uint8_t *bytes, size_t count, uint64_t q, uint64_t *random) {
    for (size_t i = 0; i < count;) {
        uint64_t scalar = next_random(random) % q;
        bytes[i++] = scalar & 255;
        if (q > 256) bytes[i++] = (uint8_t)(scalar >> 8);
    }
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (memory) return memory;
    fputs("out of memory\n", stderr);
    exit(2);
}

static void print_options(const option *options) {
    for (; options->name; options++) {
        printf("  --%-12s N  %s", options->name, options->help);
        if (options->value != UNSET) printf(" (default: %" PRIu64 ")", options->value);
        puts("");
    }
}

static void print_help(void) {
    puts("usage: simulate packets|path|gabidulin|lrs|shots|gx|mv|share [--OPTION N]...\n"
         "       simulate replay FILE [--OPTION N]...\n\n"
         "The first seven print CSV with a line for each amount of damage. A failure is a decoder that\n"
         "gave no answer; a wrong answer is counted apart. Each rate has Wilson's 95% interval.\n"
         "Progress goes to stderr.\n");
    print_options(common);
    for (size_t i = 0; i < FAMILIES; i++) {
        printf("\n%s: the damage is %s\n", families[i]->name, families[i]->damage);
        print_options(families[i]->options);
    }
    puts("\nshare and replay: the percentage of the bytes on a link that arrive as data, beside dropping\n"
         "by CRC and Reed-Solomon on each hop. replay takes its errors from FILE, or - for standard\n"
         "input: a line for each frame, with the hex of what was sent XOR what was received.\n"
         "They have only these options:");
    print_options(share_options);
}

static void refuse(const char *problem, const char *word) {
    if (rank == 0) fprintf(stderr, "simulate: %s%s; see --help\n", problem, word);
    finish();
    exit(2);
}

static option *find_option(option *options, const char *word) {
    for (; options->name; options++)
        if (strncmp(word, "--", 2) == 0 && strcmp(word + 2, options->name) == 0) return options;
    return NULL;
}

/* The options are from `first` on, and each is in one of the two lists. */
static void parse_options(int argc, char **argv, int first, option *shared, option *own) {
    for (int i = first; i < argc; i += 2) {
        option *target = find_option(shared, argv[i]);
        if (!target) target = find_option(own, argv[i]);
        if (!target) refuse("unknown option ", argv[i]);
        char *end, *text = i + 1 < argc ? argv[i + 1] : "";
        errno = 0;
        target->value = strtoull(text, &end, 10);
        if (!isdigit((unsigned char)*text) || *end) refuse("a whole number must follow ", argv[i]);
        int is_large = target == &common[TRIALS] || target == &common[SEED];
        if (errno || (!is_large && target->value > INT32_MAX)) refuse("too large: ", argv[i]);
    }
}

static const family *parse(int argc, char **argv) {
    const family *chosen = NULL;
    for (size_t i = 0; i < FAMILIES && argc > 1; i++)
        if (strcmp(argv[1], families[i]->name) == 0) chosen = families[i];
    if (!chosen)
        refuse("the first argument must be packets, path, gabidulin, lrs, shots, gx, mv, share or replay", "");
    parse_options(argc, argv, 2, common, chosen->options);
    if (common[TRIALS].value == 0) refuse("--trials must be at least 1", "");
    return chosen;
}

static void run_trials(const family *code, uint64_t damage, uint64_t counts[OUTCOMES]) {
    uint64_t trials = common[TRIALS].value, state = common[SEED].value;
    state = next_random(&state) ^ damage;
    uint64_t base = next_random(&state);
    time_t reported = time(NULL);
    for (uint64_t trial = (uint64_t)rank; trial < trials; trial += (uint64_t)ranks) {
        state = base + trial;
        state = next_random(&state);
        counts[code->trial(damage, &state)]++;
        if (rank == 0 && time(NULL) - reported >= 5) {
            fprintf(stderr, "damage %" PRIu64 ": %.0f%%\n", damage, 100.0 * trial / trials);
            reported = time(NULL);
        }
    }
    sum_over_ranks(counts);
    if (rank == 0) fprintf(stderr, "damage %" PRIu64 ": done\n", damage);
}

static void print_rate(uint64_t count) {
    double n = (double)common[TRIALS].value, rate = count / n, z = 1.959964;
    double centre = (count + z * z / 2) / (n + z * z);
    double spread = z * sqrt(count * (1 - rate) + z * z / 4) / (n + z * z);
    printf(",%" PRIu64 ",%.6g,%.6g,%.6g", count, rate, count ? centre - spread : 0, centre + spread);
}

int main(int argc, char **argv) {
    start();
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") != 0 && strcmp(argv[i], "-h") != 0) continue;
        if (rank == 0) print_help();
        finish();
        return 0;
    }
    int is_replay = argc > 1 && strcmp(argv[1], "replay") == 0;
    if (is_replay || (argc > 1 && strcmp(argv[1], "share") == 0)) {
        if (is_replay && argc < 3) refuse("a file must follow ", argv[1]);
        parse_options(argc, argv, 2 + is_replay, share_options, share_options);
        if (rank == 0) print_shares(is_replay ? argv[2] : NULL);
        finish();
        return ferror(stdout) != 0;
    }
    const family *code = parse(argc, argv);
    radii radius = code->prepare();
    if (common[TO].value == UNSET) common[TO].value = (uint64_t)(radius.most + 1);
    uint64_t step = common[STEP].value == UNSET ? code->step : common[STEP].value;
    if (step == 0) refuse("--step must be at least 1", "");
    if (common[FROM].value > common[TO].value) refuse("--from is past --to", "");

    if (rank == 0)
        puts("family,damage,sure_radius,max_radius,trials,failures,failure_rate,failure_low,"
             "failure_high,wrong,wrong_rate,wrong_low,wrong_high");
    for (uint64_t damage = common[FROM].value; damage <= common[TO].value; damage += step) {
        uint64_t counts[OUTCOMES] = {0};
        run_trials(code, damage, counts);
        if (rank != 0) continue;
        printf("%s,%" PRIu64 ",%ld,%ld,%" PRIu64, code->name, damage, radius.sure, radius.most,
               common[TRIALS].value);
        print_rate(counts[FAILED]);
        print_rate(counts[WRONG]);
        puts("");
        fflush(stdout);
    }
    finish();
    return ferror(stdout) != 0;
}
