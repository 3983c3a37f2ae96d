/* Prints the status that a panic becomes. */
#include <skewrank.h>
#include <stdio.h>

int main(void) { return puts(skr_status_name(skr_panic())) < 0; }
