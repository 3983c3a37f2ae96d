/* After the process has loaded other libraries, a call that is safe in a signal handler still allocates nothing:
 * at once with the static library, and with the shared one after a call of skr_last_error.
 *
 *     late_loading static|skewrank SHARED_LIBRARY
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>

#include "../check.h"

/* More than glibc has spare entries for in a thread's table of local storage. */
enum { PLUGINS = 20 };

#ifdef __GLIBC__
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
static volatile int allocations;

void *malloc(size_t size) { return allocations++, __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return allocations++, __libc_calloc(count, size); }
void *realloc(void *old, size_t size) { return allocations++, __libc_realloc(old, size); }

/* A copy of the shared library is a plugin with thread-local storage of its own. */
static void load_a_copy(const char *library) {
    char path[32];
    int from = open(library, O_RDONLY), copy = memfd_create("plugin", 0);
    CHECK(from >= 0 && copy >= 0);
    while (sendfile(copy, from, NULL, 1 << 20) > 0) continue;
    snprintf(path, sizeof path, "/proc/self/fd/%d", copy);
    CHECK(dlopen(path, RTLD_NOW | RTLD_LOCAL));
}

int main(int argc, char **argv) {
    skr_codec *codec;
    skr_receiver *receiver;
    CHECK(argc == 3);
    allocations = 0;
    OK(skr_codec_new(SKR_NETWORK_GF2, 4, 4, 30, &codec));
    OK(skr_receiver_new(codec, &receiver));
    CHECK(allocations > 0);

    for (int plugin = 0; plugin < PLUGINS; plugin++) {
        uint8_t data[30] = {0};
        size_t length;
        load_a_copy(argv[2]);
        if (strcmp(argv[1], "static") != 0) skr_last_error();
        allocations = 0;
        OK(skr_receiver_add_source(receiver, 0, data, sizeof data));
        CHECK(skr_receiver_decode(receiver, data, sizeof data, &length) == SKR_NEED_MORE);
        CHECK(allocations == 0);
    }
    skr_receiver_free(receiver);
    skr_codec_free(codec);
    return 0;
}
#else
/* Only glibc allocates there. */
int main(void) { return 77; }
#endif
