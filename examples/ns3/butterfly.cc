// The butterfly network in ns-3, with relays that recode and one link that corrupts packets in a
// way that its own checksum misses. Each sink decodes the same packets with and without skewrank.
//
//       +------ source ------+
//       v                    v
//     left ~~~> middle <--- right          ~~~> is the bad link
//       |         v          |
//       v         v          v
//    sink 1 <--- fork ---> sink 2
#include <ns3/core-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <skewrank.hpp>
#include <vector>

#include "../must.h"

enum { DATA = 24, PARITY = 8, STACK_N = DATA + PARITY, STACK_PAYLOAD = 1020 };
#include "../toy_stack.h"

namespace {

using Bytes = std::vector<uint8_t>;

// Packets per generation on every link. A sink has two links.
constexpr int PER_LINK = 20;
// The point-to-point device carries only IP's protocol numbers.
constexpr uint16_t PROTOCOL = 0x0800;

uint64_t random_state;

struct Frame {
    uint32_t generation;
    stack_packet packet;
};

// A node of the network code. It keeps one generation at a time.
class Station {
public:
    virtual ~Station() = default;

    // Adds a link to another station, which corrupts this share of the packets.
    void connect(Station &to, double corruption = 0) {
        ns3::PointToPointHelper link;
        link.SetDeviceAttribute("DataRate", ns3::StringValue("100Mbps"));
        link.SetChannelAttribute("Delay", ns3::StringValue("2ms"));
        ns3::NetDeviceContainer ends = link.Install(node_, to.node_);
        outputs_.push_back(ends.Get(0));
        to.node_->RegisterProtocolHandler(ns3::MakeBoundCallback(&arrive, &to, corruption), PROTOCOL,
                                          ends.Get(1));
    }

protected:
    virtual void receive(const stack_packet &packet) = 0;
    virtual void start_generation() {}

    // Sends a fresh combination of these packets on each link.
    void send_recoded(const stack_packet *held, size_t count) {
        for (const auto &device : outputs_) {
            Frame frame = {generation_, stack_recode(&random_state, held, count)};
            auto bytes = reinterpret_cast<const uint8_t *>(&frame);
            device->Send(ns3::Create<ns3::Packet>(bytes, sizeof frame), device->GetBroadcast(), PROTOCOL);
        }
    }

    uint32_t generation_ = UINT32_MAX;

private:
    static void arrive(Station *self, double corruption, ns3::Ptr<ns3::NetDevice>,
                       ns3::Ptr<const ns3::Packet> packet, uint16_t, const ns3::Address &,
                       const ns3::Address &, ns3::NetDevice::PacketType) {
        Frame frame;
        packet->CopyData(reinterpret_cast<uint8_t *>(&frame), sizeof frame);
        if (stack_random(&random_state) < corruption * 4294967296.0)
            frame.packet.bytes[stack_random(&random_state) % STACK_PACKET] ^= 0x04;
        if (frame.generation != self->generation_) {
            self->generation_ = frame.generation;
            self->start_generation();
        }
        self->receive(frame.packet);
    }

    ns3::Ptr<ns3::Node> node_ = ns3::CreateObject<ns3::Node>();
    std::vector<ns3::Ptr<ns3::NetDevice>> outputs_;
};

class Source : public Station {
public:
    explicit Source(const skewrank::Codec &codec) : codec_(codec) {}

    void send_generation() {
        Bytes data(codec_.capacity()), payloads(STACK_N * STACK_PAYLOAD);
        std::generate(data.begin(), data.end(), [] { return stack_random(&random_state); });
        generation_ = sent.size();
        must(codec_.encode_numbered(generation_, data, payloads).code());
        sent.push_back(data);
        std::vector<stack_packet> sources(STACK_N);
        stack_wrap(sources.data(), payloads.data());
        for (int i = 0; i < PER_LINK; i++) send_recoded(sources.data(), STACK_N);
    }

    std::vector<Bytes> sent;

private:
    void receive(const stack_packet &) override {}

    const skewrank::Codec &codec_;
};

// Relays know nothing of skewrank, and keep only independent packets.
class Relay : public Station {
public:
    explicit Relay(size_t inputs = 1) : inputs_(inputs) {}

private:
    void start_generation() override {
        stack_relay_reset(relay_.get());
        arrived_ = 0;
    }

    void receive(const stack_packet &packet) override {
        stack_relay_add(relay_.get(), &packet);
        if (++arrived_ % inputs_ == 0) send_recoded(relay_->held, relay_->count);
    }

    size_t inputs_, arrived_ = 0;
    std::unique_ptr<stack_relay> relay_ = std::make_unique<stack_relay>();
};

struct Tally {
    unsigned intact = 0, wrong = 0;
    bool answered = false;

    void answer(const Bytes &sent, const Bytes &got) {
        ++(sent == got ? intact : wrong);
        answered = true;
    }
};

class Sink : public Station {
public:
    Sink(const skewrank::Codec &codec, const Source &source)
        : receiver_(skewrank::Receiver::create(codec).value), source_(source) {}

    Tally plain, repaired;

private:
    void start_generation() override {
        stack_decoder_reset(&decoder_);
        must(receiver_.start(generation_).code());
        plain.answered = repaired.answered = false;
    }

    void receive(const stack_packet &packet) override {
        const Bytes &sent = source_.sent[generation_];
        stack_decoder_add(&decoder_, &packet);
        if (!plain.answered && decoder_.rank == STACK_N) {
            Bytes data;
            for (const stack_packet &row : decoder_.rows)
                data.insert(data.end(), row.bytes + STACK_N, row.bytes + STACK_PACKET);
            data.resize(sent.size());
            plain.answer(sent, data);
        }

        Bytes data(sent.size());
        must(receiver_.add({packet.bytes, STACK_N}, {packet.bytes + STACK_N, STACK_PAYLOAD}).code());
        if (!repaired.answered && receiver_.decode(data)) repaired.answer(sent, data);
    }

    stack_decoder decoder_;
    skewrank::Receiver receiver_;
    const Source &source_;
};

} // namespace

int main(int argc, char **argv) {
    unsigned generations = 200;
    double corruption = 0.05;
    random_state = 1;
    ns3::CommandLine options;
    options.AddValue("generations", "Generations to send", generations);
    options.AddValue("corruption", "Share of the packets that the bad link corrupts", corruption);
    options.AddValue("seed", "Seed of the data, the coefficients and the damage", random_state);
    options.Parse(argc, argv);

    auto codec = skewrank::Codec::create(SKR_NETWORK_GF256_11D, DATA, PARITY, STACK_PAYLOAD);
    must(codec.code());
    Source source(codec.value);
    Relay left, right, middle(2), fork;
    Sink sinks[] = {{codec.value, source}, {codec.value, source}};
    source.connect(left);
    source.connect(right);
    left.connect(sinks[0]);
    right.connect(sinks[1]);
    left.connect(middle, corruption);
    right.connect(middle);
    middle.connect(fork);
    fork.connect(sinks[0]);
    fork.connect(sinks[1]);

    // Far enough apart that each generation has arrived before the next one starts.
    for (unsigned i = 0; i < generations; i++)
        ns3::Simulator::Schedule(ns3::MilliSeconds(20 * i), &Source::send_generation, &source);
    ns3::Simulator::Run();
    ns3::Simulator::Destroy();

    std::printf("%u generations; one link corrupts %g%% of its packets\n", generations, 100 * corruption);
    for (int i = 0; i < 2; i++)
        std::printf("sink %d: without skewrank %u intact and %u wrong; with it %u intact and %u wrong\n",
                    i + 1, sinks[i].plain.intact, sinks[i].plain.wrong, sinks[i].repaired.intact,
                    sinks[i].repaired.wrong);
    return sinks[0].repaired.wrong + sinks[1].repaired.wrong != 0;
}
