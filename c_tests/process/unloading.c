/* Loads and unloads the library, whose path is the argument, while a thread that used it lives on.
 * This program is not linked to it. */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <pthread.h>
#include <skewrank.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *library;
static pthread_barrier_t barrier;

static void require(int holds, const char *what) {
    if (holds) return;
    fprintf(stderr, "failed: %s\n", what);
    exit(1);
}

/* POSIX allows this copy, where ISO C has no cast from an object to a function pointer. */
static void find(const char *name, void *function) {
    void *symbol = dlsym(library, name);
    require(symbol != NULL, name);
    memcpy(function, &symbol, sizeof symbol);
}

static void use_library(void) {
    skr_status (*codec_new)(uint32_t, size_t, size_t, size_t, skr_codec **);
    void (*codec_free)(skr_codec *);
    const char *(*last_error)(void);
    skr_codec *codec;
    find("skr_codec_new", &codec_new);
    find("skr_codec_free", &codec_free);
    find("skr_last_error", &last_error);
    require(codec_new(SKR_NETWORK_GF2, 4, 2, 60, &codec) == SKR_OK, "a good call");
    codec_free(codec);
    require(codec_new(0, 4, 2, 60, &codec) == SKR_ERR_ARGUMENT, "a bad call");
    require(strstr(last_error(), "network") != NULL, "its message");
}

static void *outlive_library(void *unused) {
    use_library();
    pthread_barrier_wait(&barrier);
    pthread_barrier_wait(&barrier);
    return unused;
}

int main(int argc, char **argv) {
    require(argc == 2 && pthread_barrier_init(&barrier, NULL, 2) == 0, "starting");
    for (int round = 0; round < 20; round++) {
        pthread_t thread;
        library = dlopen(argv[1], RTLD_NOW);
        require(library != NULL, "dlopen");
        require(pthread_create(&thread, NULL, outlive_library, NULL) == 0, "pthread_create");
        use_library();
        pthread_barrier_wait(&barrier);
        require(dlclose(library) == 0, "dlclose");
        require(dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD) == NULL, "the library is really gone");
        pthread_barrier_wait(&barrier);
        require(pthread_join(thread, NULL) == 0, "pthread_join");
    }
    return 0;
}
