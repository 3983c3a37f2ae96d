/* The examples' whole error handling: say why, and stop. */
#ifndef MUST_H
#define MUST_H

#include <skewrank.h>
#include <stdio.h>
#include <stdlib.h>

static inline void must(skr_status status) {
    if (status == SKR_OK) return;
    fprintf(stderr, "%s: %s\n", skr_status_name(status), skr_last_error());
    exit(2);
}

#endif
