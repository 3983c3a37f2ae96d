/* No call aborts or hangs in a signal handler or after a fork, wherever that has stopped another call. */
#define _XOPEN_SOURCE 700
#include <signal.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "../check.h"

enum { DATA = 4, PARITY = 4, SIZE = 30, TICKS = 3000 };

static const uint8_t message[] = "a message";
static uint8_t payloads[DATA + PARITY][SIZE];
static skr_receiver *of_handler;
static volatile sig_atomic_t ticks;
static void (*in_first_call)(void);

static skr_receiver *new_receiver(void) {
    skr_codec *codec;
    skr_receiver *receiver;
    OK(skr_codec_new(SKR_NETWORK_GF256_11D, DATA, PARITY, SIZE, &codec));
    OK(skr_codec_encode_numbered(codec, 1, message, sizeof message, payloads[0], sizeof payloads));
    OK(skr_receiver_new(codec, &receiver));
    skr_codec_free(codec);
    payloads[0][2] ^= 1;
    return receiver;
}

/* With answers of all three kinds: an error, not yet, and the data. */
static void repair(skr_receiver *receiver) {
    uint8_t data[sizeof message];
    size_t length;
    OK(skr_receiver_start(receiver, 1));
    CHECK(skr_receiver_add_source(receiver, 99, payloads[0], SIZE) == SKR_ERR_ARGUMENT);
    CHECK(skr_receiver_decode(receiver, data, sizeof data, &length) == SKR_NEED_MORE);
    for (size_t i = 0; i < DATA + PARITY; i++) OK(skr_receiver_add_source(receiver, i, payloads[i], SIZE));
    OK(skr_receiver_decode(receiver, data, sizeof data, &length));
    CHECK(memcmp(data, message, sizeof message) == 0);
}

static void on_signal(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    CHECK(sigaction(number, &action, NULL) == 0);
}

/* It fails if it takes a minute. */
static void in_child(void (*work)(void)) {
    int status;
    pid_t child = fork();
    if (child == 0) alarm(60), work(), _exit(0);
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void repair_in_handler(int number) {
    (void)number;
    repair(of_handler);
    ticks++;
}

static void under_a_timer(void) {
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1};
    const struct itimerspec often = {{0, 500000}, {0, 500000}};
    timer_t timer;
    uint8_t data[SIZE];
    size_t length;
    skr_receiver *own = new_receiver();
    of_handler = new_receiver();
    on_signal(SIGUSR1, repair_in_handler);
    CHECK(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0 && timer_settime(timer, 0, &often, NULL) == 0);
    while (ticks < TICKS) {
        OK(skr_receiver_start(own, 1));
        for (int i = 0; i < 100; i++) CHECK(skr_receiver_decode(own, data, SIZE, &length) == SKR_NEED_MORE);
        CHECK(strlen(skr_last_error()) > 0);
        repair(own);
    }
}

/* The library's first call asks for SKR_SIMD. That is the chance to stop it half way. */
char *getenv(const char *name) {
    void (*interrupt)(void) = strcmp(name, "SKR_SIMD") == 0 ? in_first_call : NULL;
    if (interrupt) in_first_call = NULL, interrupt(), ticks++;
    return NULL;
}

static void call_in_handler(int number) {
    CHECK(number == SIGUSR1 && skr_simd_level()[0] && skr_receiver_start(NULL, 0) == SKR_ERR_NULL);
}

static void repair_afresh(void) { repair(new_receiver()); }
static void send_signal(void) { on_signal(SIGUSR1, call_in_handler), raise(SIGUSR1); }
static void fork_a_worker(void) { in_child(repair_afresh); }

static void first_call(void) {
    repair_afresh();
    CHECK(ticks == 1);
}

int main(void) {
    in_first_call = send_signal, in_child(first_call);
    in_first_call = fork_a_worker, in_child(first_call);
    in_first_call = NULL, in_child(under_a_timer);
    return 0;
}
