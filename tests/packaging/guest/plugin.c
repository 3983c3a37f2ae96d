/* The part of a host that uses skewrank. */
#include <skewrank.h>

int use_skewrank(void) {
    skr_codec *codec;
    skr_status status = skr_codec_new(SKR_NETWORK_GF2, 4, 2, 60, &codec);
    skr_codec_free(codec);
    return status == SKR_OK;
}
