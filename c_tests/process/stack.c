/* Every family of calls keeps to the manual's bound on the stack, in every representation of a field.
 * Each job runs on a stack that was painted first. With an argument, this prints what each took. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "../check.h"

enum { KIB = 1024, ROOM = 512 * KIB, PAINT = 0xC5, BUFFER = 64 * KIB };

typedef struct {
    void (*work)(const size_t *sizes);
    size_t sizes[4], most_kib;
} job;

static uint8_t a[BUFFER], b[BUFFER], c[BUFFER], d[BUFFER];
static uintptr_t top;

/* The sizes are the network, k, r and the degree. Uncoded packets, lost, wrong, and with bit errors. */
static void packets(const size_t *sizes) {
    skr_codec *codec;
    skr_receiver *receiver, *inbox;
    skr_sender *sender;
    size_t k = sizes[1], n = k + sizes[2], size = 2 * (sizes[3] < 8 ? 30 : sizes[3]), length;
    OK(skr_codec_new_with_degree((uint32_t)sizes[0], k, sizes[2], size, sizes[3], &codec));
    OK(skr_receiver_new(codec, &receiver));
    OK(skr_receiver_new_for_datagrams(codec, &inbox));
    OK(skr_sender_new(codec, &sender));
    for (size_t round = 0; round < 6; round++) {
        for (size_t i = 0; i < BUFFER; i++) a[i] = (uint8_t)(i * i / 7);
        OK(skr_codec_encode_numbered(codec, 0, a, 20, b, n * size));
        OK(skr_sender_finish(sender, c, n * size));
        if (round % 3 == 1) memcpy(b, a, size), memcpy(c, a, size);
        for (size_t i = 0; i < n && round % 3 == 2; i++) b[i * size + i % 2] ^= 1;
        OK(skr_receiver_start(receiver, 0));
        OK(skr_receiver_start(inbox, 0));
        for (size_t i = round % 3 == 0; i < 2 * n; i++) {
            if (i == n) b[size + 2] ^= 1;
            OK(skr_receiver_add_source(receiver, i % n, b + i % n * size, size));
            OK(skr_receiver_add_source(inbox, i % n, c + i % n * size, size));
            if (round >= 3 && i < n - 1) continue;
            CHECK(skr_receiver_decode(receiver, d, BUFFER, &length) >= 0);
            CHECK(skr_receiver_next_datagram(inbox, d, BUFFER, &length, NULL) > 0);
        }
    }
    skr_sender_free(sender), skr_receiver_free(inbox), skr_receiver_free(receiver);
    skr_codec_free(codec);
    OK(skr_parity_for_path_on(SKR_NETWORK_GF2, 24, 1024, 1, 1, 1e-5, 1e-5, 1e-3, 0, &length));
}

/* The sizes are the network, k, r and the guard. Sums of neighbouring sources, with bursts in them. */
static void guards(const size_t *sizes) {
    enum { SIZE = 600 };
    skr_codec *codec;
    skr_receiver *receiver;
    size_t n = sizes[1] + sizes[2], length;
    OK(skr_guard_for_path((uint32_t)sizes[0], sizes[1], sizes[2], SIZE, 1e-5, 1e-3, 0.01, 0, &length));
    OK(skr_codec_new_guarded((uint32_t)sizes[0], sizes[1], sizes[2], SIZE, sizes[3], &codec));
    OK(skr_receiver_new_for_datagrams(codec, &receiver));
    skr_receiver_free(receiver);
    OK(skr_receiver_new(codec, &receiver));
    size_t head = skr_codec_coefficients_size(codec);
    for (size_t i = 0; i < BUFFER; i++) a[i] = (uint8_t)(i * i / 7);
    OK(skr_codec_encode_numbered(codec, 0, a, skr_codec_capacity(codec), b, n * SIZE));
    for (size_t i = 0; i < 8 * n; i++) {
        memset(c, 0, head + SIZE);
        for (size_t j = i; j <= i + i / n % n; j++) {
            c[j % n * head / n] = 1;
            for (size_t at = 0; at < SIZE; at++) c[head + at] ^= b[j % n * SIZE + at];
        }
        for (size_t at = 0; at < 30; at++) c[head + i * 37 % 570 + at] ^= a[i * i + at] | 1;
        OK(skr_receiver_add(receiver, c, head, c + head, SIZE));
        CHECK(skr_receiver_decode(receiver, d, BUFFER, &length) >= 0);
        CHECK(skr_codec_mend_packet(codec, c, head, c + head, SIZE, NULL) >= 0);
        CHECK(skr_receiver_recode(receiver, i, d, head, d + head, SIZE) >= 0);
    }
    OK(skr_receiver_check_packet(receiver, c, head, c + head, SIZE, &length));
    OK(skr_receiver_recode(receiver, 1, c, head, c + head, SIZE));
    OK(skr_codec_draw_coefficients(codec, 1, n, c, head));
    OK(skr_codec_combine(codec, b, n * SIZE, c, head, c + head, SIZE));
    OK(skr_header_protect(a, 64, c, c + 127, 127));
    c[0] ^= 1;
    OK(skr_header_recover(c, c + 127, 127, d, 64));
    skr_receiver_free(receiver), skr_codec_free(codec);
}

/* The sizes are the network, k, r and the payload's. One datagram, of which only the parity comes. */
static void stream(const size_t *sizes) {
    skr_codec *plain, *codec;
    skr_sender *sender;
    skr_inbox *inbox;
    size_t k = sizes[1], size = sizes[3], length;
    OK(skr_codec_new((uint32_t)sizes[0], k, sizes[2], size, &plain));
    OK(skr_codec_new_compact(plain, &codec));
    OK(skr_sender_new(codec, &sender));
    OK(skr_inbox_new(codec, 1, &inbox));
    for (int round = 0; round < 3; round++) {
        uint64_t generation;
        OK(skr_sender_start_next(sender, &generation));
        OK(skr_sender_add(sender, a, 20, b, size, &length));
        OK(skr_sender_finish(sender, b, (k + sizes[2]) * size));
        OK(skr_inbox_add_source(inbox, generation + 9, 1, k, a, size));
        OK(skr_inbox_add_source(inbox, generation, 1, k, b + k * size, size));
        OK(skr_inbox_next_datagram(inbox, d, BUFFER, &length, NULL, NULL));
    }
    skr_inbox_free(inbox), skr_sender_free(sender), skr_codec_free(codec), skr_codec_free(plain);
}

#ifndef SKR_PACKETS_ONLY
static void polynomials(const skr_ring *ring, size_t size) {
    const int32_t shift[2] = {0, 1};
    skr_poly *polys[9];
    skr_matrix *matrices[4];
    OK(skr_poly_annihilator(ring, a, 3 * size, &polys[0]));
    OK(skr_poly_new(ring, a, 2 * size, &polys[1]));
    OK(skr_poly_left_lcm(polys[0], polys[1], &polys[2]));
    OK(skr_poly_left_divide(polys[2], polys[1], &polys[3], &polys[4]));
    OK(skr_poly_interpolate(ring, a, size, a, size, &polys[5]));
    const skr_poly *s = polys[1], *g = polys[2];
    OK(skr_shift_register_basis(&s, &g, 1, shift, SKR_ALGORITHM_AUTO, &matrices[0]));
    OK(skr_shift_register_solutions(matrices[0], shift, 2, 4, &matrices[1]));
    OK(skr_matrix_walk(matrices[0], shift, 2, NULL, 0));
    OK(skr_matrix_reduce_with_transform(matrices[1], NULL, 0, &matrices[2]));
    OK(skr_matrix_left_kernel(matrices[1], &matrices[3]));
    OK(skr_poly_left_extended_gcd(s, g, &polys[6], &polys[7], &polys[8]));
    for (size_t i = 0; i < 9; i++) skr_poly_free(polys[i]);
    for (size_t i = 0; i < 4; i++) skr_matrix_free(matrices[i]);
}

static void codes(const skr_field *field, const skr_ring *ring, size_t size) {
    const size_t dimensions[2] = {1, 2};
    skr_gabidulin *code;
    skr_gabidulin_decoder *decoder;
    skr_mv *mv;
    skr_mv_decoder *lister;
    size_t length, count;
    OK(skr_gabidulin_new(ring, 6, dimensions, 2, NULL, 0, &code));
    OK(skr_gabidulin_encode(code, a, 3 * size, b, 12 * size));
    for (uint32_t model = 1; model <= 2; model++) {
        OK(skr_gabidulin_decoder_new(code, model, &decoder));
        OK(skr_channel_rank_error(field, 1, model, 2, 6, 1, c, 12 * size));
        OK(skr_gabidulin_decode_erasures(decoder, c, 12 * size, a, 2 * size, NULL, 0, d, 3 * size, NULL));
        OK(skr_gabidulin_list_decode(decoder, c, 12 * size, 2, 1, d, BUFFER, &count));
        skr_gabidulin_decoder_free(decoder);
    }
    skr_gabidulin_free(code);

    skr_gx *gx;
    skr_gx_decoder *searcher;
    OK(skr_gx_new_with_subspaces(field, 2, 1, 2, 1, 1, NULL, 0, &gx));
    OK(skr_gx_decoder_new(gx, &searcher));
    CHECK(skr_gx_decode(searcher, a, 2 * size, d, size, NULL) >= 0);
    CHECK(skr_gx_list_decode(searcher, a, 2 * size, 1, 1024, d, BUFFER, &count) >= 0);
    skr_gx_decoder_free(searcher), skr_gx_free(gx);

    OK(skr_mv_new(field, 2, 1, 2, NULL, 0, &mv));
    OK(skr_mv_decoder_new(mv, &lister));
    memset(d, 0, 2);
    OK(skr_mv_encode(mv, d, skr_field_scalar_size(field), b, 2 * skr_mv_packet_size(mv)));
    OK(skr_channel_operator(mv, 1, b, 2 * skr_mv_packet_size(mv), 0, 1, c, BUFFER, &length));
    OK(skr_mv_decode(lister, c, length, d, BUFFER, &count));
    skr_mv_decoder_free(lister), skr_mv_free(mv);
}

static void shots(const skr_field *field, const skr_ring *ring, size_t size) {
    const size_t lengths[2] = {6, 3}, dimensions[2] = {1, 2}, ones[2] = {1, 1};
    size_t blocks = skr_field_q(field) > 2 ? 2 : 1, counts[2], length;
    skr_lrs *code;
    skr_lrs_decoder *decoder;
    OK(skr_lrs_new(ring, lengths, blocks, dimensions, 2, NULL, 0, NULL, 0, &code));
    OK(skr_lrs_decoder_new(code, SKR_ERRORS_SHARED_LOCATIONS, &decoder));
    OK(skr_channel_sum_rank_error(code, 1, SKR_ERRORS_SHARED_LOCATIONS, 2, b, skr_lrs_word_size(code)));
    OK(skr_lrs_decode(decoder, b, skr_lrs_word_size(code), d, 3 * size, NULL));
    OK(skr_lrs_encode_packets(code, a, 3 * size, b, skr_lrs_packets_size(code)));
    OK(skr_channel_shots(code, 1, b, skr_lrs_packets_size(code), ones, ones, blocks, c, BUFFER, &length, counts));
    OK(skr_lrs_decode_packets(decoder, c, length, counts, blocks, d, 3 * size, NULL));
    skr_lrs_decoder_free(decoder), skr_lrs_free(code);
}

/* The sizes are q and m. */
static void algebra(const size_t *sizes) {
    skr_field *field;
    skr_ring *ring;
    OK(skr_field_new((uint32_t)sizes[0], sizes[1], &field));
    OK(skr_ring_new(field, (uint32_t)sizes[1] - 1, &ring));
    size_t size = skr_field_element_size(field);
    OK(skr_field_random(field, 1, a, 3 * size));
    OK(skr_field_invert(field, a, size, b, size));
    polynomials(ring, size);
    codes(field, ring, size);
    shots(field, ring, size);
    skr_ring_free(ring), skr_field_free(field);
}
#endif

static void *run(void *argument) {
    const job *own = argument;
    top = (uintptr_t)&own;
    own->work(own->sizes);
    return NULL;
}

int main(int argc, char **argv) {
    static job jobs[] = {
        {packets, {1, 2, 3, 5}, 24},         {packets, {0x13, 9, 6, 15}, 24},
        {packets, {2, 24, 8, 51}, 24},       {packets, {0x1100B, 6, 9, 45}, 24},
        {packets, {2, 4, 20, 135}, 32},      {packets, {2, 4, 8, 255}, 32},
        {packets, {2, 4, 4, 675}, 160},      {packets, {2, 2, 16, 675}, 160},
        {guards, {2, 8, 0, 12}, 24},         {guards, {0x1100B, 6, 2, 16}, 28},
        {stream, {2, 16, 8, 1428}, 24},      {stream, {0x1100B, 4, 2, 300}, 24},
#ifdef SKR_PACKETS_ONLY
        {packets, {2, 4, 20, 85}, 32},       {packets, {2, 4, 18, 289}, 160},
#else
        {packets, {2, 4, 20, 85}, 24},       {packets, {2, 4, 18, 289}, 48},
        {algebra, {2, 8}, 24},               {algebra, {2, 100}, 24},
        {algebra, {2, 130}, 24},             {algebra, {2, 258}, 24},
        {algebra, {2, 514}, 24},             {algebra, {256, 8}, 24},
        {algebra, {4, 34}, 24},              {algebra, {3, 20}, 24},
        {algebra, {9, 8}, 24},               {algebra, {257, 6}, 24},
        {algebra, {3, 34}, 24},              {algebra, {1024, 34}, 24},
#endif
    };
    void *memory;
    int failures = 0;
    CHECK(posix_memalign(&memory, 64 * KIB, ROOM) == 0);
    for (job *own = jobs; own < jobs + sizeof jobs / sizeof *jobs; own++) {
        pthread_attr_t attributes;
        pthread_t thread;
        const uint8_t *lowest = memset(memory, PAINT, ROOM);
        CHECK(pthread_attr_init(&attributes) == 0);
        CHECK(pthread_attr_setstack(&attributes, memory, ROOM) == 0);
        CHECK(pthread_create(&thread, &attributes, run, own) == 0 && pthread_join(thread, NULL) == 0);
        while (*lowest == PAINT) lowest++;
        size_t used = top - (uintptr_t)lowest;
        failures += used > own->most_kib * KIB;
        if (argc > 1 || used > own->most_kib * KIB)
            printf("%s: job %d took %zu bytes\n", argv[0], (int)(own - jobs), used);
    }
    return failures;
}
