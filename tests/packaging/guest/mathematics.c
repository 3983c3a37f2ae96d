/* Prints what libm gives, to the last bit. */
#include <errno.h>
#include <math.h>
#include <stdio.h>

int main(void) {
    for (double x = -2; x < 50; x += 0.37) {
        errno = 0;
        printf("%a %a %a", sqrt(x), cbrt(x), fmod(1, x < 0 ? 0 : x));
        printf(" %d\n", errno);
    }
    return 0;
}
