// Measures how often an interleaved Gabidulin code fails on errors past half its distance.
#include <skewrank.hpp>

#include <cstdio>
#include <cstdlib>
#include <vector>

using namespace skewrank;

static void must(Status status) {
    if (status) return;
    std::fprintf(stderr, "%s: %s\n", status.name(), last_error());
    std::exit(2);
}

template <class T> static T must(Result<T> result) {
    must(Status(result));
    return std::move(result.value);
}

int main() {
    const std::size_t length = 7, depth = 2, dimensions[depth] = {2, 2};
    const std::uint32_t model = SKR_ERRORS_SHARED_LOCATIONS;
    const Field field = must(Field::create(2, 7));
    const Gabidulin code = must(Gabidulin::create(must(Ring::create(field, 1)), length, dimensions));
    GabidulinDecoder decoder = must(GabidulinDecoder::create(code, model));
    std::vector<std::uint8_t> message(code.message_size()), decoded(message), word(code.word_size()), error(word);

    unsigned long trials = 500000, failures = 0, wrong = 0;
    for (std::uint64_t trial = 0; trial < trials; trial++) {
        must(field.random(2 * trial, message));
        must(code.encode(message, word));
        must(channel_rank_error(field, 2 * trial + 1, model, depth, length, code.max_radius(), error));
        must(field.add(word, error, word));
        const Status status = decoder.decode(word, decoded);
        if (status.undecodable()) failures++;
        else must(status), wrong += decoded != message;
    }
    std::printf("%lu failures and %lu wrong answers in %lu words\n", failures, wrong, trials);
}
