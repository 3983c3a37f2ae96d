/* Assertions for the C tests. Unlike assert, they also run in release builds. */
#ifndef CHECK_H
#define CHECK_H

#include <skewrank.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Which case a test is at, for the message of a failure. */
static char check_context[80];

static inline void check_at(int holds, const char *file, int line, const char *text) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s\n  %s\n  last error: %s\n", file, line, text, check_context, skr_last_error());
    exit(1);
}

#define CHECK(condition) check_at((condition) != 0, __FILE__, __LINE__, #condition)
#define OK(call) CHECK((call) == SKR_OK)

/* The call returns this status, with a message that contains these words. */
#define REFUSED(call, status, words) CHECK((call) == (status) && strstr(skr_last_error(), words))

/* Memory of exactly this size, so that valgrind and the sanitizers see any access past its end. */
static inline uint8_t *filled_buffer(size_t size, int byte) {
    uint8_t *buffer = (uint8_t *)malloc(size ? size : 1);
    CHECK(buffer);
    memset(buffer, byte, size);
    return buffer;
}

static inline int is_all(const uint8_t *buffer, size_t size, int byte) {
    for (size_t i = 0; i < size; i++)
        if (buffer[i] != byte) return 0;
    return 1;
}

#endif
