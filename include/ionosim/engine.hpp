// The streaming channel. Every method may be called from any thread.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ionosim/power_meter.hpp"
#include "ionosim/spec.hpp"

namespace ionosim {

// Names of the kernel sets that this CPU can run, fastest first. The last is "plain".
std::vector<std::string> kernel_names();

// The whole part and the fraction of what a clock reads at this time.
std::pair<std::uint64_t, std::uint64_t> read_clock(const ClockSpec& clock, Time time);

struct EngineOptions {
    std::uint64_t key = 0;  // of all random numbers
    int branches = 1;
    Time latency = 0;
    int threads = 1;
    std::string kernels;  // one of kernel_names()
};

// What a running engine holds besides its spec, from which another can carry on.
struct Snapshot {
    std::vector<Sample> input;  // the latest samples
    Time position = 0, history_begin = 0;
    bool running = false;
    PowerMeter meter;
    bool metering = false;
};

// Its output is a function of the spec, the input and the time. It is silent until it has a spec.
class Engine {
public:
    explicit Engine(const EngineOptions& options);
    ~Engine();

    // From the next sample on. Throws std::invalid_argument if the spec is inconsistent or looks
    // beyond the latency.
    void run(ChannelSpec spec);

    // Keeps the input for a delay of so many samples. Returns the first time that it can serve.
    Time keep_history(Time look_back);

    // Writes `count` samples to each of outputs[0..branches) and, unless `gains` is null,
    // the gain at 0 Hz that each of them met to gains[0..branches). The meter is shown `metered`,
    // or the input if that is null.
    void process(const Sample* input, std::size_t count, Sample* const* outputs,
                 Sample* const* gains, const Sample* metered = nullptr);

    // Continues at this sample index, as if silence had come before it.
    void seek(Time position);

    // The input's power is measured while a spec follows it, and also if this is set.
    void set_metering(bool always);
    // While it is paused, the input passes unmeasured.
    void pause_meter(bool paused);
    PowerMeter meter() const;
    void set_meter(const PowerMeter& meter);

    // The taps that any path would have here: [time][branch][tap], with their sum appended to
    // each branch as one more tap.
    std::vector<Sample> taps(const PathSpec& path, const std::vector<Time>& times) const;

    int branches() const;

    Snapshot snapshot() const;
    // The engine of the snapshot must have had the same options.
    void restore(const Snapshot& snapshot);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace ionosim
