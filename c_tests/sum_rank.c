/* Linearized Reed-Solomon codes: known words, erasures and packets, and the two channels. */
#include "known_answers.h"

KEEPS(lrs)
KEEPS(lrs_decoder)

static skr_lrs *code;
static skr_lrs_decoder *decoder;

static void use_decoder(uint32_t model) {
    OK(skr_lrs_decoder_new(keep_lrs(code), model, &decoder));
    keep_lrs_decoder(decoder);
}

/* What the model shares is given once for a block, and the other kind of erasure for each row. */
static skr_status decode_known_erasures(const size_t *lengths, size_t blocks, bytes message, size_t *weight) {
    json values = member(known, "erased_values"), locations = member(known, "erased_locations");
    size_t depth = count_of(member(known, "dimensions")), shares_values = known_model() == SKR_ERRORS_SHARED_VALUES;
    size_t *value_counts = array_of(blocks, sizeof(size_t)), *location_counts = array_of(blocks, sizeof(size_t));
    for (size_t block = 0; block < blocks; block++) {
        size_t value_size = (shares_values ? 1 : depth) * skr_field_element_size(field);
        size_t location_size = (shares_values ? depth : 1) * lengths[block] * skr_field_scalar_size(field);
        value_counts[block] = hex(item(values, block)).len / value_size;
        location_counts[block] = hex(item(locations, block)).len / location_size;
    }
    return skr_lrs_decode_erasures(decoder, BUFFER(known_bytes("received")), BUFFER(hex(values)), value_counts,
                                   BUFFER(hex(locations)), location_counts, blocks, BUFFER(message), weight);
}

static skr_status decode_known_packets(size_t shots, bytes message, size_t *distance) {
    size_t *counts = array_of(shots, sizeof *counts);
    for (size_t shot = 0; shot < shots; shot++)
        counts[shot] = hex(item(member(known, "packets"), shot)).len / skr_lrs_packet_size(code, shot);
    return skr_lrs_decode_packets(decoder, BUFFER(known_bytes("packets")), counts, shots, BUFFER(message), distance);
}

static void known_word(void) {
    json dimensions = member(known, "dimensions");
    size_t blocks = count_of(member(known, "block_lengths")), *lengths = sizes_in(member(known, "block_lengths")), weight;
    OK(skr_lrs_new(ring, lengths, blocks, sizes_in(dimensions), count_of(dimensions), BUFFER(known_bytes("representatives")),
                   BUFFER(known_bytes("points")), &code));
    use_decoder(known_model());
    bytes points = room(known_bytes("points").len), representatives = elements(blocks);
    OK(skr_lrs_points(code, BUFFER(points)));
    OK(skr_lrs_representatives(code, BUFFER(representatives)));
    CHECK(same(points, known_bytes("points")) && same(representatives, known_bytes("representatives")));

    bytes codeword = room(skr_lrs_word_size(code)), message = room(skr_lrs_message_size(code));
    OK(skr_lrs_encode(code, BUFFER(known_bytes("message")), BUFFER(codeword)));
    CHECK(same(codeword, known_bytes("codeword")));
    if (member(known, "packets")) OK(decode_known_packets(blocks, message, &weight));
    else if (member(known, "erased_values")) OK(decode_known_erasures(lengths, blocks, message, &weight));
    else OK(skr_lrs_decode(decoder, BUFFER(known_bytes("received")), BUFFER(message), &weight));
    CHECK(same(message, known_bytes("message")) && weight == known_size("error_weight"));
}

/* The rest is for three blocks of 4, and two rows of dimension 3. */
static const size_t block_lengths[3] = {4, 4, 4}, row_dimensions[2] = {3, 3};

static void norms_tell_which_representatives_are_taken(void) {
    int refusals = 0;
    for (int round = 0; round < 40; round++) {
        uint8_t norms[3];
        bytes representatives = random_elements(3);
        OK(skr_field_norm(field, BUFFER(representatives), norms, 3));
        skr_status status = skr_lrs_new(ring, block_lengths, 3, row_dimensions, 2, BUFFER(representatives), NULL, 0, &code);
        CHECK(status == (norms[0] != norms[1] && norms[0] != norms[2] && norms[1] != norms[2] ? SKR_OK : SKR_ERR_ARGUMENT));
        refusals += !keep_lrs(code);
    }
    CHECK(0 < refusals && refusals < 40);
}

static void a_word_at_the_radius(bytes message) {
    size_t weight;
    bytes codeword = room(skr_lrs_word_size(code)), error = room(codeword.len), decoded = room(message.len);
    CHECK(skr_lrs_distance(code) == 10 && skr_lrs_sure_radius(code) == 4 && skr_lrs_max_radius(code) == 6);
    OK(skr_channel_sum_rank_error(code, 1, SKR_ERRORS_SHARED_LOCATIONS, 6, BUFFER(error)));
    OK(skr_lrs_weight(code, SKR_ERRORS_SHARED_LOCATIONS, BUFFER(error), &weight));
    CHECK(weight == 6);
    OK(skr_lrs_encode(code, BUFFER(message), BUFFER(codeword)));
    OK(skr_lrs_decode(decoder, BUFFER(elementwise(skr_field_add, codeword, error)), BUFFER(decoded), &weight));
    CHECK(same(decoded, message) && weight == 6);
}

static void packets_at_the_radius(bytes message) {
    const size_t lost[3] = {1, 0, 1}, injected[3] = {4, 5, 5};
    size_t most, counts[3], distance;
    bytes sent = room(skr_lrs_packets_size(code)), received = room(2 * sent.len), decoded = room(message.len);
    OK(skr_lrs_max_injected(code, 2, &most));
    OK(skr_lrs_encode_packets(code, BUFFER(message), BUFFER(sent)));
    OK(skr_channel_shots(code, 1, BUFFER(sent), lost, injected, 3, BUFFER(received), &received.len, counts));
    CHECK(most == 14 && counts[0] == 7 && counts[1] == 9 && counts[2] == 8);
    OK(skr_lrs_decode_packets(decoder, BUFFER(received), counts, 3, BUFFER(decoded), &distance));
    CHECK(same(decoded, message) && distance == 16);
}

int main(void) {
    for_each_case("sum_rank", 24, known_word);
    use_ring(16, 8);
    norms_tell_which_representatives_are_taken();
    OK(skr_lrs_new(ring, block_lengths, 3, row_dimensions, 2, NULL, 0, NULL, 0, &code));
    use_decoder(SKR_ERRORS_SHARED_LOCATIONS);
    a_word_at_the_radius(random_elements(6));
    packets_at_the_radius(random_elements(6));
    free_kept();
    return 0;
}
