/* The same bytes on every platform: the golden files of the packet format, written and read, and the
 * seeded draws. It runs from the top of the checkout. */
#define _FILE_OFFSET_BITS 64
#include <dirent.h>

#include "check.h"

#define FOLDER "tests/data/packets/"

/* The name of a generation's file gives the network, k, r and the payload size, and then more numbers. */
typedef struct {
    uint64_t numbers[16];
    size_t count, n, size;
    uint8_t *payloads, *written;
} golden;

static uint8_t *pattern(size_t length) {
    uint8_t *bytes = filled_buffer(length, 0);
    for (size_t i = 0; i < length; i++) bytes[i] = (uint8_t)(7 * i + i / 251 + 1);
    return bytes;
}

/* The file is n rows of this size. */
static void read_golden(golden *file, const char *name, size_t n, size_t size) {
    char path[300];
    file->n = n, file->size = size;
    file->payloads = filled_buffer(n * size, 0);
    file->written = filled_buffer(n * size, 0xEE);
    snprintf(path, sizeof path, FOLDER "%s", name);
    FILE *stream = fopen(path, "rb");
    CHECK(stream && fread(file->payloads, size, n, stream) == n);
    fclose(stream);
}

/* All but the first r, so that the parity is needed. */
static void receive(skr_receiver *receiver, const golden *file, uint64_t generation) {
    OK(skr_receiver_start(receiver, generation));
    for (size_t i = (size_t)file->numbers[2]; i < file->n; i++)
        OK(skr_receiver_add_source(receiver, i, file->payloads + i * file->size, file->size));
}

/* The further numbers are the data's length, and perhaps the degree and the generation. */
static void whole_generation(const skr_codec *codec, const golden *file) {
    skr_receiver *receiver;
    size_t length = (size_t)file->numbers[4], found;
    uint8_t *data = pattern(length), *decoded = filled_buffer(length, 0);
    OK(skr_codec_encode_numbered(codec, file->numbers[6], data, length, file->written,
                                 file->n * file->size));
    OK(skr_receiver_new(codec, &receiver));
    receive(receiver, file, file->numbers[6]);
    OK(skr_receiver_decode(receiver, decoded, length, &found));
    CHECK(found == length && memcmp(data, decoded, length) == 0);
    skr_receiver_free(receiver);
    free(data), free(decoded);
}

/* The further numbers are the generation, and each datagram's length. */
static void datagrams(const skr_codec *codec, const golden *file) {
    skr_sender *sender;
    skr_receiver *receiver;
    size_t length, index;
    uint8_t *data = pattern(file->size), *decoded = filled_buffer(file->size, 0);
    OK(skr_sender_new(codec, &sender));
    OK(skr_sender_start(sender, file->numbers[4]));
    for (size_t i = 5; i < file->count; i++)
        OK(skr_sender_add(sender, data, (size_t)file->numbers[i], decoded, file->size, &length));
    OK(skr_sender_finish(sender, file->written, file->n * file->size));
    OK(skr_receiver_new_for_datagrams(codec, &receiver));
    receive(receiver, file, file->numbers[4]);
    for (size_t i = 5; i < file->count; i++) {
        OK(skr_receiver_next_datagram(receiver, decoded, file->size, &length, &index));
        CHECK(length == file->numbers[5 + index] && memcmp(data, decoded, length) == 0);
    }
    skr_sender_free(sender);
    skr_receiver_free(receiver);
    free(data), free(decoded);
}

static void packets(golden *file, const char *name) {
    skr_codec *codec;
    read_golden(file, name, (size_t)(file->numbers[1] + file->numbers[2]), (size_t)file->numbers[3]);
    int is_whole = !strstr(name, "datagrams");
    uint32_t network = (uint32_t)file->numbers[0];
    size_t k = (size_t)file->numbers[1], r = file->n - k;
    if (name[0] == 'g' || name[0] == 'c') {
        /* The guard's size, which may be 0, follows the payload's. Then the numbers are as without one. */
        size_t guard = (size_t)file->numbers[4];
        OK(guard ? skr_codec_new_guarded(network, k, r, file->size, guard, &codec)
                 : skr_codec_new(network, k, r, file->size, &codec));
        memmove(file->numbers + 4, file->numbers + 5, (--file->count - 3) * sizeof *file->numbers);
    } else if (is_whole && file->count > 5)
        OK(skr_codec_new_with_degree(network, k, r, file->size, (size_t)file->numbers[5], &codec));
    else
        OK(skr_codec_new(network, k, r, file->size, &codec));
    if (name[0] == 'c') {
        skr_codec *plain = codec;
        OK(skr_codec_new_compact(plain, &codec));
        skr_codec_free(plain);
    }
    (is_whole ? whole_generation : datagrams)(codec, file);
    skr_codec_free(codec);
}

/* The numbers are the network, n, the count and the first of 16 seeds. */
static void coefficients(golden *file, const char *name) {
    skr_codec *codec;
    OK(skr_codec_new((uint32_t)file->numbers[0], (size_t)file->numbers[1], 0, 510, &codec));
    read_golden(file, name, 16, skr_codec_coefficients_size(codec));
    for (size_t i = 0; i < file->n; i++)
        OK(skr_codec_draw_coefficients(codec, file->numbers[3] + i, (size_t)file->numbers[2],
                                       file->written + i * file->size, file->size));
    skr_codec_free(codec);
}

/* The numbers are the lengths of the header and of a part. The header is read from the back alone. */
static void header(golden *file, const char *name) {
    size_t length = (size_t)file->numbers[0];
    uint8_t *sent = pattern(length), *got = filled_buffer(length, 0);
    read_golden(file, name, 2, (size_t)file->numbers[1]);
    OK(skr_header_recover(file->written, file->payloads + file->size, file->size, got, length));
    CHECK(memcmp(sent, got, length) == 0);
    OK(skr_header_protect(sent, length, file->written, file->written + file->size, file->size));
    free(sent), free(got);
}

static void check_file(const char *name) {
    golden file = {{0}, 0, 0, 0, NULL, NULL};
    for (char *rest = strchr(name, '-'); *rest == '-';) file.numbers[file.count++] = strtoull(rest + 1, &rest, 10);
    (strstr(name, "coefficients") ? coefficients : strstr(name, "header") ? header : packets)(&file, name);
    CHECK(memcmp(file.payloads, file.written, file.n * file.size) == 0);
    free(file.payloads), free(file.written);
}

#ifndef SKR_PACKETS_ONLY
/* Decodes a seeded word, and adds its bytes to an FNV-1a hash. */
static uint32_t hash_word(uint32_t hash, uint32_t q, size_t m) {
    enum { N = 6, ROOM = N * 80 };
    uint8_t message[ROOM], decoded[ROOM], word[ROOM], error[ROOM];
    skr_field *field;
    skr_ring *ring;
    skr_gabidulin *code;
    skr_gabidulin_decoder *decoder;
    size_t k = 2;
    OK(skr_field_new(q, m, &field));
    OK(skr_ring_new(field, 1, &ring));
    OK(skr_gabidulin_new(ring, N, &k, 1, NULL, 0, &code));
    OK(skr_gabidulin_decoder_new(code, SKR_ERRORS_SHARED_VALUES, &decoder));
    size_t size = skr_gabidulin_word_size(code), message_size = skr_gabidulin_message_size(code);
    OK(skr_field_random(field, 3, message, message_size));
    OK(skr_gabidulin_encode(code, message, message_size, word, size));
    OK(skr_channel_rank_error(field, 4, SKR_ERRORS_SHARED_VALUES, 1, N, 2, error, size));
    OK(skr_field_add(field, word, size, error, size, word, size));
    OK(skr_gabidulin_decode(decoder, word, size, decoded, message_size, NULL));
    CHECK(memcmp(message, decoded, message_size) == 0);
    for (size_t i = 0; i < size; i++) hash = (hash ^ word[i]) * 16777619u;
    skr_gabidulin_decoder_free(decoder), skr_gabidulin_free(code);
    skr_ring_free(ring), skr_field_free(field);
    return hash;
}

static void seeded_words(void) {
    static const uint32_t fields[][2] = {{2, 7},  {2, 127}, {2, 163}, {2, 257},  {2, 600},   {16, 12},
                                         {3, 20}, {9, 6},   {257, 6}, {4, 40},   {251, 16}, {65536, 8}};
    uint32_t hash = 2166136261u;
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        hash = hash_word(hash, fields[i][0], fields[i][1]);
    /* As the release of format version 1 gives it on x86-64. */
    CHECK(hash == 0x4A693E87);
}
#endif

int main(void) {
    size_t files = 0;
    DIR *folder = opendir(FOLDER);
    CHECK(folder);
    for (struct dirent *entry; (entry = readdir(folder));)
        if (strstr(entry->d_name, ".bin")) check_file(entry->d_name), files++;
    closedir(folder);
    CHECK(files == 59);
#ifndef SKR_PACKETS_ONLY
    seeded_words();
#endif
    return 0;
}
